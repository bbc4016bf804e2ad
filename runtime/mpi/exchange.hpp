#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <unordered_set>

#include "actor/node.hpp"
#include "mpi/backoff.hpp"
#include "mpi/cells.hpp"
#include "mpi/links.hpp"
#include "mpi/output.hpp"
#include "mpi/quiescence.hpp"

namespace recant::mpi {

/// This node's dealings with the others, for one call of `run`. The calls mean what they do in `Transport`.
class Exchange final : private Addressee {
 public:
  Exchange(const Group& group, runtime::Node& node);

  void send(const runtime::Envelope& envelope);
  void release(Pid pid, int spawner);
  void quit(int status);

  void progress();
  bool idle(bool quiet);

  void drain();
  /// Returns once node 0 has printed the last lines.
  void end();

 private:
  void take_envelope(runtime::Owned<runtime::Envelope> envelope) override;
  void take_release(Pid pid) override;
  void take_quit(int status) override;
  void take_lines(std::size_t destination, std::string text) override;
  void take_final(const protocol::Tag& tag) override;

  template <class Put>
  void write(int node, Put put);
  template <class Put>
  void write_to_others(Put put);
  /// With `polling_` held. Returns true if anything came or went.
  bool poll(int most_batches);
  void stand_in();
  bool release_effects();
  void nap(Backoff::Clock::duration duration);
  void announce_final(const protocol::Tag& tag);

  const Group group_;
  runtime::Node& node_;
  Cells cells_;
  Links links_;
  Quiescence quiescence_;
  Phase phase_ = Phase::running;
  std::unordered_set<protocol::Tag> announced_;
  std::optional<OutputForwarding> forwarding_;

  std::mutex polling_;  ///< Held for every call of MPI, while the courier lives.
  bool worker_has_polled_ = false;
  bool courier_has_delivered_ = false;
  Backoff backoff_;

  std::mutex nap_mutex_;
  std::condition_variable records_written_;
  std::atomic<bool> napping_ = false;

  std::jthread courier_;
};

}  // namespace recant::mpi

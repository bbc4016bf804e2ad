#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "actor/actor_table.hpp"
#include "actor/outbox.hpp"
#include "actor/scheduler.hpp"
#include "actor/transport.hpp"
#include "base/address.hpp"
#include "base/failures.hpp"
#include "base/settings.hpp"
#include "fiber/packed_stacks.hpp"
#include "fiber/stack_pool.hpp"
#include "trace/trace.hpp"

namespace recant::runtime {

/// All that one call of `run` has in this process.
class Node {
 public:
  using MakeScheduler = std::unique_ptr<Scheduler>(Node& node);

  Node(const Settings& settings, Transport* transport, std::uint32_t first_generation,
       MakeScheduler& make_scheduler);

  /// Sends an envelope on its way, to any node. Once the run is over it is dropped.
  void post(Owned<Envelope> envelope) {
    if (closing_) [[unlikely]]
      return;
    if (is_local(envelope->to)) [[likely]]
      return scheduler_->post(std::move(envelope));
    transport_->send(std::move(envelope));
  }

  [[nodiscard]] bool is_local(Pid pid) const { return Address::of(pid).node == index_; }
  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] int count() const { return transport_ != nullptr ? transport_->nodes() : 1; }

  /// Ends the run on this node with `status`. The first call counts.
  void stop(int status);
  /// No worker runs any more.
  void close() { closing_ = true; }
  [[nodiscard]] bool is_closing() const { return closing_; }
  [[nodiscard]] std::optional<int> quit_status() const { return quit_status_; }

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] Transport* transport() const { return transport_; }
  [[nodiscard]] trace::Observer* observer() const { return observer_.get(); }
  Scheduler& scheduler() { return *scheduler_; }
  ActorTable& actors() { return actors_; }
  Addresses& addresses() { return addresses_; }
  StackPool& stacks() { return stacks_; }
  PackedStacks& packed_stacks() { return packed_stacks_; }
  Outbox& outbox() { return outbox_; }
  Failures& failures() { return failures_; }

  /// Numbers the messages that process code sends.
  std::uint64_t next_process_serial() { return process_serial_.fetch_add(1, std::memory_order_relaxed); }

 private:
  const Settings settings_;
  Transport* const transport_;
  const int index_;
  std::atomic<bool> closing_ = false;
  std::unique_ptr<Scheduler> scheduler_;
  std::unique_ptr<trace::Observer> observer_;
  StackPool stacks_;
  PackedStacks packed_stacks_;
  Outbox outbox_;
  ActorTable actors_;
  Addresses addresses_;
  Failures failures_;
  std::atomic<bool> stopped_ = false;
  std::optional<int> quit_status_;
  std::atomic<std::uint64_t> process_serial_ = 1;
};

/// The node of the `run` in progress, or null.
Node* current_node();
void set_current_node(Node* node);

}  // namespace recant::runtime

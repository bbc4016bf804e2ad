#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "scheduler/actor.hpp"
#include "scheduler/run_queue.hpp"

namespace recant::runtime {

class ThreadScheduler;
class Transport;

/// One thread's loop over actors.
///
/// An actor that a message wakes runs next, on the sender's worker. A conversation then stays in one core's
/// cache, and a transaction tends to finish before the next begins, so that few come to depend on each other.
/// For the same reason a time slice ends, if it can, when the running actor is final.
class alignas(64) Worker {
 public:
  Worker(ThreadScheduler& scheduler, Node& node, bool polls_transport);

  /// The worker that this thread is, or null.
  static Worker* current();

  /// Returns when the run is over.
  void work();

  // For the worker's own thread.
  void run_next(Actor& actor);
  void add_errand(Actor& actor) { errands_.push_back(&actor); }
  void post_lazily(Owned<Envelope> envelope) { lazy_.push_back(std::move(envelope)); }
  [[nodiscard]] bool is_slice_over(const Actor& actor) const;
  bool should_preempt(const Actor& actor);

  // For other threads.
  RunQueue& queue() { return queue_; }
  /// The monitor's tick. Returns the steps taken since the last one.
  std::uint64_t tick();
  void interrupt();

 private:
  Actor* pick(bool rotate);
  /// Returns true if the time slice is over.
  bool run(Actor& actor);
  void run_errands();
  void enqueue(Actor& actor);
  void post_lazy_envelopes();

  ThreadScheduler& scheduler_;
  Node& node_;
  Transport* const transport_;
  std::atomic<Actor*> next_ = nullptr;
  std::atomic<std::uint64_t> steps_ = 0;
  std::atomic<unsigned> ticks_in_slice_ = 0;
  /// Actors that were woken only to take a notification. They do so before any actor's code goes on.
  std::vector<Actor*> errands_;
  std::vector<Owned<Envelope>> lazy_;
  RunQueue queue_;

  // The monitor's.
  std::atomic<unsigned char*> attention_ = nullptr;
  std::uint64_t steps_at_tick_ = 0;
};

}  // namespace recant::runtime

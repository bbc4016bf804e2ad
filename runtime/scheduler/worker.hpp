#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "actor/actor.hpp"
#include "scheduler/blocking.hpp"
#include "scheduler/run_queue.hpp"

namespace recant::runtime {

class Runner;
class ThreadScheduler;
class Transport;

/// What one worker has done between two ticks.
struct Activity {
  /// With so many steps in a millisecond, actors are handing over to each other, and not computing.
  static constexpr std::uint64_t talk = 8;

  std::uint64_t steps = 0;     ///< Fibers that it ran until they suspended.
  std::uint64_t received = 0;  ///< Messages that actors have taken from their mailboxes.
  std::uint64_t posts = 0;
  std::uint64_t crossings = 0;  ///< Posts to an actor that another worker ran last.
};

/// One thread's loop over actors.
///
/// Within a time slice the actor that was woken last runs first, on its waker's worker. A conversation then
/// stays in one core's cache, and a transaction tends to finish before the next begins, so that few come to
/// depend on each other. For the same reason a slice ends, if it can, when the running actor is final. Then
/// all go to the back of a queue, which keeps it fair.
class alignas(64) Worker {
 public:
  /// The first polls the transport.
  Worker(ThreadScheduler& scheduler, Node& node, std::size_t index);

  /// The worker that this thread is, or null.
  static Worker* current();

  /// Returns when the run is over.
  void work();

  // For the worker's own thread.
  void deliver(Actor& actor, Owned<Envelope> envelope);
  void post_lazily(Owned<Envelope> envelope);
  [[nodiscard]] std::optional<Suspension> before_new_work() const;
  bool should_preempt(const Actor& actor);

  // For other threads.
  RunQueue& queue() { return queue_; }
  [[nodiscard]] bool has_backlog() const { return !woken_.empty() || !queue_.empty(); }
  bool give_some_to(Worker& thief) {
    return queue_.give_half_to(thief.queue_) || woken_.give_half_to(thief.queue_);
  }
  [[nodiscard]] bool has_next() const { return next_.load(std::memory_order_relaxed) != nullptr; }
  /// Null if there is none.
  Actor* take_next() { return has_next() ? next_.exchange(nullptr, std::memory_order_acquire) : nullptr; }
  /// Ends the time slice.
  Activity tick();
  void interrupt();

  /// True if it has taken no step since the last call, because it sits in a system call.
  bool seems_blocked(Instant now);
  /// Moves all its actors to `queue`, and returns the envelopes that it has put off.
  std::vector<Owned<Envelope>> hand_over(RunQueue& queue);
  /// After the run: drops its actor if that has been blocked for too long.
  void drop_blocked_actor(Instant blocked_for);

  enum class Status : std::uint8_t { awake, asleep, blocked, returned };
  std::atomic<Status> status = Status::awake;  ///< Written with the scheduler's mutex held.
  std::atomic<Instant> last_idle_poll = Instant::min();
  /// Its actors talk much with those of another worker, or did before they were gathered. The monitor sets
  /// it.
  std::atomic<bool> is_entangled = false;
  std::atomic<Worker*> partner = nullptr;  ///< Where its last crossing went.
  Activity activity;                       ///< The monitor's.
  Instant blocked_since = never;           ///< The monitor's.

 private:
  /// Only the worker's own thread counts, so that needs no atomic operation.
  class Counter {
   public:
    [[nodiscard]] std::uint64_t count() const { return count_.load(std::memory_order_relaxed); }
    void increment(std::uint64_t by = 1) { count_.store(count() + by, std::memory_order_relaxed); }
    std::uint64_t since_last_asked() {
      const std::uint64_t before = std::exchange(asked_, count());
      return asked_ - before;
    }

   private:
    std::atomic<std::uint64_t> count_ = 0;
    std::uint64_t asked_ = 0;
  };

  Actor* pick();
  Actor* pick_from_queues();
  void run(Actor& actor, const Runner& runner);
  void end_slice(Actor* running);
  void requeue(Actor& actor, bool is_busy, bool computes, Worker* gatherer);
  void catch_up();
  void serve_notified();
  std::vector<Owned<Envelope>> take_lazy_envelopes();
  void run_next(Actor& actor);
  void displace_next(Actor& actor);
  void time_stream(std::uint64_t count);
  Worker* cross_to(Worker& other);
  void post_lazy_envelopes();
  [[nodiscard]] bool is_slice_over(const Actor& actor) const;

  ThreadScheduler& scheduler_;
  Node& node_;
  const std::size_t index_;
  Transport* const transport_;

  protocol::FlatQueue<Actor*> notified_;  ///< They come before any actor's code goes on.
  std::atomic<Actor*> next_ = nullptr;    ///< The top of `woken_`, kept apart so that it needs no lock.
  RunQueue watched_;  ///< As `notified_`, but the sender of a watch goes on, and may block.
  RunQueue woken_;
  RunQueue queue_;
  std::mutex lazy_mutex_;
  std::vector<Owned<Envelope>> lazy_;
  std::atomic<bool> has_lazy_ = false;

  std::optional<ThreadProbe> probe_;
  std::atomic<const Runner*> runner_ = nullptr;  ///< Once it is set, `probe_` is the monitor's.
  std::atomic<bool> is_looking_for_work_ = false;

  std::atomic<unsigned> ticks_in_slice_ = 0;
  std::atomic<unsigned char*> attention_ = nullptr;
  std::uint64_t steps_before_slice_ = 0;
  std::uint64_t talk_before_slice_ = 0;  ///< Posts, and messages received.
  std::uint64_t posts_before_step_ = 0;
  Instant stream_timed_at_{};
  bool has_fixed_sender_ = false;  ///< The last actor that it put back must keep its thread.
  /// Where the actors that it has talked with in this slice are being gathered.
  std::atomic<Worker*> gatherer_ = nullptr;
  Counter steps_;
  Counter received_;
  Counter posts_;
  Counter crossings_;
};

}  // namespace recant::runtime

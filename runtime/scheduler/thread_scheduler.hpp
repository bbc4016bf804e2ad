#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "actor/scheduler.hpp"
#include "scheduler/sharing.hpp"
#include "scheduler/worker.hpp"

namespace recant::runtime {

/// Runs actors on a pool of workers, the first of which is the thread that called `run`. A monitor thread
/// keeps the time: it fires timers, ends time slices, and sees when the run is over. Its mutex is taken only
/// to sleep, to wake a worker and to set a timer.
class ThreadScheduler final : public Scheduler {
 public:
  explicit ThreadScheduler(Node& node);

  void run() override;
  void stop() override;
  void post(Owned<Envelope> envelope) override;
  void post_lazily(Owned<Envelope> envelope) override;
  [[nodiscard]] Instant now() const override { return std::chrono::steady_clock::now() - began_; }
  void add_timer(const Timer& timer) override;
  void remove_timer(const Timer& timer) override;
  std::optional<Suspension> before_new_work() override;
  bool should_preempt(const Actor& actor) override;
  std::uint64_t random() override;

  // For the workers.

  [[nodiscard]] bool is_over() const { return over_.load(std::memory_order_relaxed); }
  /// Actors that no worker woke.
  RunQueue& shared_queue() { return shared_queue_; }
  /// The caller has more actors than it can run at once.
  void offer_work();
  /// Returns when `worker` may have something to do. With a transport it polls that, and does not sleep.
  void find_work(Worker& worker, Transport* transport);
  /// While actors are not shared, gives those of `worker` to an earlier worker that is awake.
  void gather(Worker& worker);
  void await_monitor();

 private:
  void post_from_outside(Owned<Envelope> envelope);
  bool steal(Worker& thief);
  void poll(Transport& transport);
  void monitor();
  // With the mutex held.
  void tick(Instant elapsed);
  /// Delivers from a thread that is not a worker.
  void deliver_from_outside(Owned<Envelope> envelope);
  void wake_one();
  void end();
  [[nodiscard]] bool is_idle(std::size_t awake = 0) const;

  Node& node_;
  const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::deque<Worker> workers_;
  RunQueue shared_queue_;
  std::atomic<bool> over_ = false;
  std::atomic<std::uint64_t> random_state_;

  Sharing sharing_;
  std::atomic<unsigned> searching_ = 0;  ///< Workers that look for work, or have been woken to.
  std::atomic<std::size_t> asleep_ = 0;  ///< Those not yet woken. Written with the mutex held.

  std::mutex mutex_;
  std::condition_variable workers_wake_;
  std::condition_variable monitor_wake_;
  std::size_t wake_ups_ = 0;
  Timers timers_;
  Instant monitor_deadline_ = never;
  bool monitor_done_ = false;
};

}  // namespace recant::runtime

#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <ranges>
#include <span>
#include <thread>
#include <vector>

#include "actor/scheduler.hpp"
#include "scheduler/idle_actors.hpp"
#include "scheduler/sharing.hpp"
#include "scheduler/wakers.hpp"
#include "scheduler/worker.hpp"

namespace recant::runtime {

/// Runs actors on a pool of workers, the first of which is the thread that called `run`. A monitor thread
/// keeps the time: it fires timers, ends time slices, and sees when the run is over. Its mutex is taken only
/// to sleep, to wake a worker and to set a timer.
///
/// A worker that sits in a system call hands its actors to a spare one. When the call returns there is one
/// worker too many, and the first to end a time slice goes to sleep.
///
/// If there is a `Poller`, the last worker to fall asleep does so in it, unless another already has.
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
  void offer_work(const Worker& worker);
  /// If so, no other worker steals from it.
  [[nodiscard]] bool is_gathering_on(const Worker& worker) const {
    return !sharing_.is_on() && worker.is_entangled.load(std::memory_order_relaxed) &&
           worker.status.load(std::memory_order_relaxed) == Worker::Status::awake;
  }
  /// Returns false, having done nothing, if `gatherer` no longer gathers actors.
  bool hand_to(Worker& gatherer, Actor& actor);
  /// Gives the actor to whichever worker is free first.
  void share(Actor& actor);
  /// Returns when `worker` may have something to do. With a transport it polls that, and does not sleep.
  void find_work(Worker& worker, Transport* transport);
  /// Takes the actors of a worker that is one too many.
  void after_slice(Worker& worker);
  /// Does not wait. Returns true if that gave the worker an actor.
  bool poll_events(Worker& worker);
  void unblock(Worker& worker);
  void await_monitor(Worker& worker);

 private:
  static constexpr std::size_t most_spare_workers = 4096;

  void post_from_outside(Owned<Envelope> envelope);
  bool steal(Worker& thief);
  void poll(Transport& transport);
  bool poll_when_idle(Worker& worker);
  bool finish_poll(Worker& worker);
  void monitor();
  [[nodiscard]] auto workers() const {
    return std::span(workers_.get(), worker_count_.load()) |
           std::views::transform([](const auto& worker) -> Worker& { return *worker; });
  }
  [[nodiscard]] bool has_too_many() const { return awake_.load(std::memory_order_relaxed) > wanted_; }
  // With the mutex held.
  void tick(Instant time, Instant elapsed);
  Traffic measure_traffic(Instant elapsed);
  void set_status(Worker& worker, Worker::Status status);
  void add_worker();
  /// Only the monitor starts a thread, which then has the signal mask that the run began with.
  void wake_or_add_one();
  void await_workers(std::unique_lock<std::mutex>& lock);
  /// Delivers from a thread that is not a worker.
  void deliver_from_outside(Owned<Envelope> envelope);
  void wake_one();
  void count_as_woken();
  /// These two may return without the lock.
  void sleep(Worker& worker, std::unique_lock<std::mutex>& lock);
  void sleep_in(Poller& poller, Worker& worker, std::unique_lock<std::mutex>& lock);
  /// True if another worker that is awake polls often, because it often runs out of work.
  [[nodiscard]] bool is_polled_by_other(const Worker& worker) const;
  /// True if a worker has lately had nothing to do, even after a poll.
  [[nodiscard]] bool keeps_up_with_events(Instant time) const;
  /// True if no worker has polled since the last call.
  bool is_poller_neglected();
  void end();
  [[nodiscard]] bool is_idle(std::size_t awake = 0) const;

  Node& node_;
  const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  const std::size_t wanted_;  ///< How many workers may be awake.
  /// It never moves, because workers read it without the mutex.
  const std::unique_ptr<std::unique_ptr<Worker>[]> workers_;
  std::atomic<std::size_t> worker_count_ = 0;
  std::vector<std::jthread> threads_;
  RunQueue shared_queue_;
  std::atomic<bool> over_ = false;
  std::atomic<std::uint64_t> random_state_;

  Sharing sharing_;
  IdleActors idle_actors_{node_};
  std::atomic<unsigned> searching_ = 0;  ///< Workers that look for work, or have been woken to.
  std::atomic<std::size_t> awake_ =
      0;  ///< Those being woken too, but no blocked ones. Written with the mutex held.

  std::atomic<bool> is_polled_ = false;  ///< Whoever sets it may poll, and use `polled_`.
  std::atomic<bool> has_polled_ = false;
  std::atomic<Instant> last_empty_poll_ = Instant::min();  ///< By a worker that was idle.
  Envelopes polled_;

  std::mutex mutex_;
  std::condition_variable workers_wake_;
  std::condition_variable monitor_wake_;
  std::condition_variable monitor_is_done_;
  std::size_t asleep_ = 0;  ///< Those not yet woken.
  std::size_t wake_ups_ = 0;
  bool sleeps_in_poller_ = false;  ///< One of `asleep_` does.
  Instant monitor_deadline_ = never;
  bool is_monitor_napping_ = false;  ///< It waits for longer than a tick.
  bool monitor_done_ = false;
  Wakers wakers_;  ///< It comes last, since it lets other threads use the rest.
};

}  // namespace recant::runtime

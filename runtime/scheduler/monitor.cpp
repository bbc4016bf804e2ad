// The monitor thread of a `ThreadScheduler`.
#include <algorithm>
#include <system_error>
#include <utility>

#include "actor/node.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

constexpr Instant tick_interval = 1ms;
/// While no worker is awake, but some are blocked. Their calls may return at any time.
constexpr Instant blocked_nap = 20ms;
constexpr Instant longest_nap = 1h;

}  // namespace

void ThreadScheduler::monitor() {
  std::unique_lock lock(mutex_);
  Instant last_tick = now();
  while (!is_over()) {
    const Instant time = now();
    wakers_.timers().expire(time, is_idle(),
                            [&](Owned<Envelope> alarm) { deliver_from_outside(std::move(alarm)); });
    if (is_idle() && !wakers_.can_wake()) break;

    if (asleep_ == worker_count_) {
      last_tick = time;
    } else if (time >= last_tick + tick_interval) {
      tick(time, time - last_tick);
      last_tick = time;
    }
    const Instant next_sweep = idle_actors_.sweep(time, !is_idle(), shared_queue_);
    if (!shared_queue_.empty()) wake_or_add_one();
    const Instant next_tick =
        is_idle() ? time + longest_nap : last_tick + (awake_ > 0 ? tick_interval : blocked_nap);
    monitor_deadline_ = std::min({wakers_.timers().next_deadline(), next_tick, next_sweep});
    is_monitor_napping_ = monitor_deadline_ > time + tick_interval;
    monitor_wake_.wait_until(lock, began_ + monitor_deadline_);
  }
  end();
  await_workers(lock);
  monitor_done_ = true;
  monitor_is_done_.notify_all();
}

void ThreadScheduler::tick(Instant time, Instant elapsed) {
  for (Worker& worker : workers()) {
    worker.activity = worker.tick();
    if (worker.activity.steps == 0 && worker.status == Worker::Status::awake) {
      if (worker.seems_blocked(time)) set_status(worker, Worker::Status::blocked);
      // An actor that neither waits nor meets a hook must not hold up the one that it woke.
      if (Actor* const stuck = worker.take_next()) shared_queue_.push(*stuck);
    }
    if (worker.status == Worker::Status::blocked) {
      for (Owned<Envelope>& envelope : worker.hand_over(shared_queue_))
        deliver_from_outside(std::move(envelope));
    }
  }
  sharing_.tick(measure_traffic(elapsed));
  const bool needs_poller = is_poller_neglected() && (sharing_.is_on() || awake_ == 0);
  const auto needs_help = [&](Worker& worker) { return worker.has_backlog() && !is_gathering_on(worker); };
  if (needs_poller || (!keeps_up_with_events(time) && std::ranges::any_of(workers(), needs_help)))
    wake_or_add_one();
}

Traffic ThreadScheduler::measure_traffic(Instant elapsed) {
  const auto in_a_tick = [&](std::uint64_t count) { return count * tick_interval.count() / elapsed.count(); };
  if (sharing_.is_on()) {
    for (Worker& worker : workers()) worker.is_entangled = false;
    for (Worker& worker : workers()) {
      Worker* const partner = worker.partner;
      if (partner != nullptr && in_a_tick(worker.activity.crossings) >= Traffic::heavy / 4)
        worker.is_entangled = partner->is_entangled = true;
    }
  }
  Traffic traffic;
  for (const Worker& worker : workers()) {
    if (!worker.is_entangled) continue;
    traffic.received += in_a_tick(worker.activity.received);
    traffic.posts += in_a_tick(worker.activity.posts);
    traffic.crossings = std::max(traffic.crossings, in_a_tick(worker.activity.crossings));
  }
  return traffic;
}

void ThreadScheduler::wake_or_add_one() {
  if (asleep_ > 0 || awake_ >= wanted_ || worker_count_ == wanted_ + most_spare_workers) return wake_one();
  try {
    add_worker();
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): the next tick tries again
  }
}

void ThreadScheduler::await_workers(std::unique_lock<std::mutex>& lock) {
  for (;; monitor_wake_.wait_for(lock, blocked_nap)) {
    bool have_returned = true;
    for (Worker& worker : workers()) {
      if (worker.status == Worker::Status::returned) continue;
      have_returned = false;
      worker.interrupt();
      const Instant time = now();
      worker.blocked_since = worker.seems_blocked(time) ? std::min(worker.blocked_since, time) : never;
      if (worker.blocked_since != never) worker.drop_blocked_actor(time - worker.blocked_since);
    }
    if (have_returned) return;
  }
}

void ThreadScheduler::deliver_from_outside(Owned<Envelope> envelope) {
  Actor& actor = node_.actors()[envelope->to];
  if (actor.inbox.push(std::move(envelope))) shared_queue_.push(actor);
}

void ThreadScheduler::await_monitor(Worker& worker) {
  std::unique_lock lock(mutex_);
  worker.status = Worker::Status::returned;
  monitor_wake_.notify_all();
  monitor_is_done_.wait(lock, [&] { return monitor_done_; });
}

}  // namespace recant::runtime

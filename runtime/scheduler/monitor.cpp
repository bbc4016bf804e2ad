// The monitor thread of a `ThreadScheduler`.
#include <algorithm>
#include <utility>

#include "actor/node.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

constexpr Instant tick_interval = 1ms;
constexpr Instant longest_nap = 1h;

}  // namespace

void ThreadScheduler::monitor() {
  std::unique_lock lock(mutex_);
  Instant last_tick = now();
  while (!is_over()) {
    const Instant time = now();
    timers_.expire(time, is_idle(), [&](Owned<Envelope> alarm) { deliver_from_outside(std::move(alarm)); });
    if (is_idle() && timers_.empty()) break;

    if (asleep_ == workers_.size()) {
      last_tick = time;
    } else if (time >= last_tick + tick_interval) {
      tick(time - last_tick);
      last_tick = time;
    }
    if (!shared_queue_.empty()) wake_one();
    monitor_deadline_ =
        std::min(timers_.next_deadline(), is_idle() ? time + longest_nap : last_tick + tick_interval);
    monitor_wake_.wait_until(lock, began_ + monitor_deadline_);
  }
  end();
  for (Worker& worker : workers_) worker.interrupt();
  monitor_done_ = true;
  monitor_wake_.notify_all();
}

void ThreadScheduler::tick(Instant elapsed) {
  const auto milliseconds = static_cast<std::uint64_t>(elapsed / 1ms);
  Traffic busiest;
  for (Worker& worker : workers_) {
    const Activity activity = worker.tick();
    // An actor that neither waits nor meets a hook must not hold up the one that it woke.
    if (activity.steps == 0) {
      if (Actor* const stuck = worker.take_next()) shared_queue_.push(*stuck);
    }
    busiest = {std::max(busiest.posts, activity.posts / milliseconds),
               std::max(busiest.crossings, activity.crossings / milliseconds)};
  }
  sharing_.tick(busiest);
  if (sharing_.is_on() && std::ranges::any_of(workers_, &Worker::has_backlog)) wake_one();
}

void ThreadScheduler::deliver_from_outside(Owned<Envelope> envelope) {
  Actor& actor = node_.actors()[envelope->to];
  if (actor.inbox.push(std::move(envelope))) shared_queue_.push(actor);
}

void ThreadScheduler::await_monitor() {
  std::unique_lock lock(mutex_);
  monitor_wake_.wait(lock, [&] { return monitor_done_; });
}

}  // namespace recant::runtime

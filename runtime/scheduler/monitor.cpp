// The monitor thread of a `ThreadScheduler`.
#include <algorithm>
#include <utility>

#include "scheduler/node.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

constexpr Instant longest_nap = 1h;

Pace::Need need_of(const Worker& worker, const Activity& activity, std::uint64_t milliseconds) {
  const bool holds_up = worker.has_backlog() || activity.steps < Activity::talk * milliseconds;
  if (activity.lazy_posts > 0 || (holds_up && activity.posts > 0)) return Pace::Need::prompt;
  return holds_up && !worker.is_asleep ? Pace::Need::fairness : Pace::Need::none;
}

}  // namespace

void ThreadScheduler::monitor() {
  std::unique_lock lock(mutex_);
  Instant last_tick = now();
  while (!is_over()) {
    const Instant time = now();
    timers_.expire(time, is_idle(), [&](Owned<Envelope> alarm) { inject(std::move(alarm)); });
    if (is_idle() && timers_.empty()) break;

    if (asleep_ == workers_.size()) {
      last_tick = time;
    } else if (time >= last_tick + pace_.interval()) {
      tick(time, time - last_tick);
      last_tick = time;
    }
    if (!injected_.empty()) wake_one();
    monitor_deadline_ =
        std::min(timers_.next_deadline(), is_idle() ? time + longest_nap : last_tick + pace_.interval());
    monitor_wake_.wait_until(lock, began_ + monitor_deadline_);
  }
  end();
  for (Worker& worker : workers_) worker.interrupt();
  monitor_done_ = true;
  monitor_wake_.notify_all();
}

void ThreadScheduler::tick(Instant time, Instant elapsed) {
  const auto milliseconds = static_cast<std::uint64_t>(elapsed / 1ms);
  // A transport is polled when a slice ends, and nothing tells when it needs that.
  Pace::Need need = node_.transport() != nullptr ? Pace::Need::prompt : Pace::Need::none;
  Traffic busiest;
  for (Worker& worker : workers_) {
    const Activity activity = worker.tick();
    // An actor that neither waits nor meets a hook must not hold up the one that it woke.
    if (activity.steps == 0) {
      if (Actor* const stuck = worker.take_next()) injected_.push(*stuck);
    }
    need = std::max(need, need_of(worker, activity, milliseconds));
    busiest = {std::max(busiest.posts, activity.posts / milliseconds),
               std::max(busiest.crossings, activity.crossings / milliseconds)};
  }
  pace_.adapt(need, time);
  sharing_.tick(busiest);
  if (sharing_.is_on() && std::ranges::any_of(workers_, &Worker::has_backlog)) wake_one();
}

void ThreadScheduler::inject(Owned<Envelope> envelope) {
  pace_.adapt(Pace::Need::prompt, now());
  Actor& actor = node_.actors()[envelope->to];
  if (actor.inbox.push(std::move(envelope))) injected_.push(actor);
}

void ThreadScheduler::await_monitor() {
  std::unique_lock lock(mutex_);
  monitor_wake_.wait(lock, [&] { return monitor_done_; });
}

}  // namespace recant::runtime

// How the workers of a `ThreadScheduler` sleep and wake, and how they share the poller.
#include <utility>

#include "actor/node.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {

void ThreadScheduler::wake_one() {
  if (asleep_ == 0 || awake_ >= wanted_) return;
  count_as_woken();
  // The one that sleeps in the poller is the last choice: it has a job.
  if (asleep_ == 0 && std::exchange(sleeps_in_poller_, false)) return Wakers::poller()->interrupt();
  ++wake_ups_;
  workers_wake_.notify_one();
}

void ThreadScheduler::count_as_woken() {
  --asleep_;
  ++awake_;
  ++searching_;
}

void ThreadScheduler::sleep(Worker& worker, std::unique_lock<std::mutex>& lock) {
  --searching_;
  ++asleep_;
  set_status(worker, Worker::Status::asleep);
  if (is_idle() && (!wakers_.can_wake() || wakers_.timers().has_pause())) monitor_wake_.notify_all();

  // While the actors are gathered on another worker, their events are too.
  Poller* const poller = Wakers::poller();
  if (poller != nullptr && (awake_ == 0 || (sharing_.is_on() && awake_ < wanted_)) && !is_over() &&
      !is_polled_.exchange(true)) {
    return sleep_in(*poller, worker, lock);
  }
  workers_wake_.wait(lock, [&] { return wake_ups_ > 0 || is_over(); });
  if (is_over()) return;
  --wake_ups_;
  set_status(worker, Worker::Status::awake);
}

void ThreadScheduler::sleep_in(Poller& poller, Worker& worker, std::unique_lock<std::mutex>& lock) {
  sleeps_in_poller_ = true;
  lock.unlock();
  poller.poll(never, polled_);
  lock.lock();
  if (std::exchange(sleeps_in_poller_, false)) count_as_woken();
  set_status(worker, Worker::Status::awake);
  if (is_monitor_napping_) monitor_wake_.notify_all();
  lock.unlock();
  finish_poll(worker);
}

bool ThreadScheduler::poll_events(Worker& worker) {
  Poller* const poller = Wakers::poller();
  if (poller == nullptr || is_polled_.load(std::memory_order_relaxed) || is_polled_.exchange(true))
    return false;
  poller->poll(Instant::zero(), polled_);
  return finish_poll(worker);
}

/// The actors queue up in order, and no other worker is woken for them. If they are too many for this one,
/// the next tick sees to that.
bool ThreadScheduler::finish_poll(Worker& worker) {
  bool has_work = false;
  for (Owned<Envelope>& envelope : polled_) {
    Actor& actor = node_.actors()[envelope->to];
    if (!actor.inbox.push(std::move(envelope))) continue;
    worker.queue().push(actor);
    has_work = true;
  }
  polled_.clear();
  has_polled_.store(true, std::memory_order_relaxed);
  is_polled_ = false;
  return has_work;
}

bool ThreadScheduler::is_poller_neglected() {
  return Wakers::poller() != nullptr && !has_polled_.exchange(false) && !is_polled_;
}

}  // namespace recant::runtime

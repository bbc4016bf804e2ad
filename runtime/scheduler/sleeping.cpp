// How the workers of a `ThreadScheduler` sleep and wake, and how they share the poller.
//
// Requests come in bursts, so a worker that serves them often has a queue. While it still finds time to rest,
// a second worker would only take a core from someone else, and each would sleep more often.
#include <algorithm>
#include <chrono>
#include <utility>

#include "actor/node.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {
namespace {

constexpr Instant lately = std::chrono::milliseconds(2);

}  // namespace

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
  const auto should_poll = [&] {
    return awake_ == 0 || (sharing_.is_on() && awake_ < wanted_ && !is_polled_by_other(worker));
  };
  if (poller != nullptr && should_poll() && !is_over() && !is_polled_.exchange(true))
    return sleep_in(*poller, worker, lock);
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

bool ThreadScheduler::poll_when_idle(Worker& worker) {
  if (Wakers::poller() == nullptr || (!sharing_.is_on() && awake_ > 1)) return false;
  const Instant time = now();
  worker.last_idle_poll.store(time, std::memory_order_relaxed);
  if (poll_events(worker)) return true;
  last_empty_poll_.store(time, std::memory_order_relaxed);
  return false;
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

bool ThreadScheduler::is_polled_by_other(const Worker& worker) const {
  return std::ranges::any_of(workers(), [&, since = now() - lately](const Worker& other) {
    return &other != &worker && other.status == Worker::Status::awake && other.last_idle_poll.load() > since;
  });
}

bool ThreadScheduler::keeps_up_with_events(Instant time) const {
  return last_empty_poll_.load() > time - lately;
}

bool ThreadScheduler::is_poller_neglected() {
  return Wakers::poller() != nullptr && !has_polled_.exchange(false) && !is_polled_;
}

}  // namespace recant::runtime

#include "scheduler/thread_scheduler.hpp"

#include <algorithm>
#include <random>
#include <system_error>
#include <thread>
#include <vector>

#include "actor/node.hpp"
#include "base/base.hpp"
#include "base/cores.hpp"
#include "scheduler/seeded_scheduler.hpp"

namespace recant::runtime {
namespace {

constexpr int searches_before_sleep = 20;

}  // namespace

ThreadScheduler::ThreadScheduler(Node& node)
    : node_(node),
      random_state_(static_cast<std::uint64_t>(began_.time_since_epoch().count())),
      sharing_(node.settings().spread && node.count() == 1) {
  const unsigned count = node.settings().threads.value_or(usable_cores());
  for (unsigned index = 0; index < count; ++index) workers_.emplace_back(*this, node, index == 0);
}

void ThreadScheduler::run() {
  std::vector<std::jthread> threads;
  try {
    threads.emplace_back([this] { or_exit([this] { monitor(); }); });
    for (std::size_t index = 1; index < workers_.size(); ++index) {
      threads.emplace_back([this, index] { or_exit([&] { workers_[index].work(); }); });
    }
  } catch (const std::system_error& error) {
    exit_at_once(std::string("cannot start the worker threads (") + error.what() + "); lower RECANT_THREADS");
  }
  or_exit([this] { workers_.front().work(); });
}

void ThreadScheduler::stop() {
  const std::scoped_lock lock(mutex_);
  end();
}

[[gnu::flatten]] void ThreadScheduler::post(Owned<Envelope> envelope) {
  if (Worker* const worker = Worker::current()) [[likely]] {
    Actor& actor = node_.actors()[envelope->to];
    return worker->deliver(actor, std::move(envelope));
  }
  post_from_outside(std::move(envelope));
}

[[gnu::noinline]] void ThreadScheduler::post_from_outside(Owned<Envelope> envelope) {
  const std::scoped_lock lock(mutex_);
  deliver_from_outside(std::move(envelope));
  if (shared_queue_.empty()) return;
  wake_one();
  monitor_wake_.notify_all();
}

void ThreadScheduler::post_lazily(Owned<Envelope> envelope) {
  Worker::current()->post_lazily(std::move(envelope));
}

void ThreadScheduler::add_timer(const Timer& timer) {
  const std::scoped_lock lock(mutex_);
  timers_.add(timer);
  if (timer.deadline < monitor_deadline_) monitor_wake_.notify_all();
}

void ThreadScheduler::remove_timer(const Timer& timer) {
  const std::scoped_lock lock(mutex_);
  timers_.remove(timer);
}

std::optional<Suspension> ThreadScheduler::before_new_work() { return Worker::current()->before_new_work(); }

bool ThreadScheduler::should_preempt(const Actor& actor) { return Worker::current()->should_preempt(actor); }

std::uint64_t ThreadScheduler::random() {
  return std::mt19937_64(random_state_.fetch_add(1, std::memory_order_relaxed))();
}

void ThreadScheduler::offer_work() {
  // A missed wake-up is harmless: the caller gets to the work itself, and the next tick offers it again.
  if (!sharing_.is_on() || asleep_.load(std::memory_order_relaxed) == 0 ||
      searching_.load(std::memory_order_relaxed) > 0)
    return;
  const std::scoped_lock lock(mutex_);
  wake_one();
}

void ThreadScheduler::wake_one() {
  if (asleep_ == 0) return;
  --asleep_;
  ++wake_ups_;
  ++searching_;
  workers_wake_.notify_one();
}

bool ThreadScheduler::steal(Worker& thief) {
  if (shared_queue_.give_half_to(thief.queue())) return true;
  return sharing_.is_on() && std::ranges::any_of(workers_, [&](Worker& victim) {
           return &victim != &thief && victim.give_some_to(thief);
         });
}

[[gnu::noinline]] void ThreadScheduler::find_work(Worker& worker, Transport* transport) {
  if (transport != nullptr) {
    if (!steal(worker)) poll(*transport);
    return;
  }
  ++searching_;
  for (int searches = 0; !is_over() && !worker.has_backlog() && !steal(worker); ++searches) {
    if (searches < searches_before_sleep && sharing_.is_on() && asleep_ + searching_ < workers_.size()) {
      std::this_thread::yield();
      continue;
    }
    std::unique_lock lock(mutex_);
    if (!shared_queue_.empty()) continue;
    if (worker.has_backlog()) break;
    --searching_;
    ++asleep_;
    worker.is_asleep = true;
    if (is_idle()) monitor_wake_.notify_all();
    workers_wake_.wait(lock, [&] { return wake_ups_ > 0 || is_over(); });
    if (is_over()) return;
    --wake_ups_;
    worker.is_asleep = false;
    searches = 0;
  }
  --searching_;
  if (worker.has_backlog()) offer_work();
}

void ThreadScheduler::gather(Worker& worker) {
  if (sharing_.is_on() || &worker == &workers_.front()) return;
  const std::scoped_lock lock(mutex_);
  Worker& first_awake = *std::ranges::find(workers_, false, &Worker::is_asleep);
  if (&first_awake != &worker) worker.queue().give_all_to(first_awake.queue());
}

void ThreadScheduler::poll(Transport& transport) {
  std::unique_lock lock(mutex_);
  const bool quiet = is_idle(1) && timers_.empty() && !workers_.front().has_backlog();
  lock.unlock();
  if (transport.idle(quiet)) stop();
}

bool ThreadScheduler::is_idle(std::size_t awake) const {
  return asleep_ + awake == workers_.size() && shared_queue_.empty();
}

void ThreadScheduler::end() {
  over_ = true;
  workers_wake_.notify_all();
  monitor_wake_.notify_all();
}

std::unique_ptr<Scheduler> make_scheduler(Node& node) {
  if (const auto seed = node.settings().seed) return make_seeded_scheduler(node, *seed);
  return std::make_unique<ThreadScheduler>(node);
}

}  // namespace recant::runtime

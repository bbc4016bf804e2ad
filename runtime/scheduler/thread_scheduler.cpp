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

using Status = Worker::Status;

constexpr int searches_before_sleep = 20;

}  // namespace

ThreadScheduler::ThreadScheduler(Node& node)
    : node_(node),
      wanted_(node.settings().threads ? *node.settings().threads : usable_cores()),
      workers_(std::make_unique<std::unique_ptr<Worker>[]>(wanted_ + most_spare_workers)),
      random_state_(static_cast<std::uint64_t>(began_.time_since_epoch().count())),
      sharing_(node.settings().spread && node.count() == 1),
      wakers_([this] {
        const std::scoped_lock lock(mutex_);
        monitor_wake_.notify_all();
      }) {
  prepare_to_drop_actors();
}

void ThreadScheduler::run() {
  std::jthread monitor_thread;
  try {
    const std::scoped_lock lock(mutex_);
    while (worker_count_ < wanted_) add_worker();
    monitor_thread = std::jthread([this] {
      const ProcessCode runtime;
      or_exit([this] { monitor(); });
    });
  } catch (const std::system_error& error) {
    exit_at_once(std::string("cannot start the worker threads (") + error.what() + "); lower RECANT_THREADS");
  }
  or_exit([this] { workers_[0]->work(); });
  threads_.clear();
}

void ThreadScheduler::add_worker() {
  const bool is_first = worker_count_ == 0;
  Worker& worker = *(workers_[worker_count_] = std::make_unique<Worker>(*this, node_, worker_count_));
  if (!is_first) threads_.emplace_back([&worker] { or_exit([&] { worker.work(); }); });
  ++awake_;
  ++worker_count_;
}

void ThreadScheduler::set_status(Worker& worker, Status status) {
  const Status before = worker.status.exchange(status);
  // One that wakes up was counted by `wake_one`.
  if (before == Status::awake) --awake_;
  if (before == Status::blocked && status == Status::awake) ++awake_;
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
  wakers_.timers().add(timer);
  if (timer.deadline < monitor_deadline_) monitor_wake_.notify_all();
}

void ThreadScheduler::remove_timer(const Timer& timer) {
  const std::scoped_lock lock(mutex_);
  wakers_.timers().remove(timer);
}

std::optional<Suspension> ThreadScheduler::before_new_work() { return Worker::current()->before_new_work(); }

bool ThreadScheduler::should_preempt(const Actor& actor) { return Worker::current()->should_preempt(actor); }

std::uint64_t ThreadScheduler::random() {
  return std::mt19937_64(random_state_.fetch_add(1, std::memory_order_relaxed))();
}

[[gnu::noinline]] bool ThreadScheduler::hand_to(Worker& gatherer, Actor& actor) {
  const std::scoped_lock lock(mutex_);  // It cannot fall asleep meanwhile.
  if (!is_gathering_on(gatherer)) return false;
  gatherer.queue().push(actor);
  return true;
}

void ThreadScheduler::share(Actor& actor) {
  const std::scoped_lock lock(mutex_);
  shared_queue_.push(actor);
  wake_one();
}

void ThreadScheduler::offer_work(const Worker& worker) {
  // A missed wake-up is harmless: the caller gets to the work itself, and the next tick offers it again.
  if (is_gathering_on(worker) || awake_.load(std::memory_order_relaxed) >= wanted_ ||
      searching_.load(std::memory_order_relaxed) > 0)
    return;
  const std::scoped_lock lock(mutex_);
  wake_one();
}

bool ThreadScheduler::steal(Worker& thief) {
  if (shared_queue_.give_half_to(thief.queue())) return true;
  return std::ranges::any_of(workers(), [&](Worker& victim) {
    return &victim != &thief && !is_gathering_on(victim) && victim.give_some_to(thief);
  });
}

[[gnu::noinline]] void ThreadScheduler::find_work(Worker& worker, Transport* transport) {
  if (worker.status == Status::blocked) unblock(worker);
  if (transport != nullptr) {
    if (!steal(worker) && !poll_events(worker)) poll(*transport);
    return;
  }
  ++searching_;
  bool has_stolen = false;
  for (int searches = 0; !is_over() && !worker.has_backlog(); ++searches) {
    has_stolen = !has_too_many() && steal(worker);
    if (has_stolen) break;
    if (!has_too_many() && poll_when_idle(worker)) break;
    // To wake a worker costs the waker too, whether that is another worker or a client on this machine.
    const bool others_work = searching_ < awake_;
    const bool may_come = others_work ? sharing_.is_on() : Wakers::poller() != nullptr;
    if (searches < searches_before_sleep && may_come && !has_too_many()) {
      if (others_work) std::this_thread::yield();
      continue;
    }
    std::unique_lock lock(mutex_);
    if (worker.status == Status::blocked) set_status(worker, Status::awake);
    if (!shared_queue_.empty() && !has_too_many()) continue;
    if (worker.has_backlog()) break;
    sleep(worker, lock);
    if (is_over()) return;
    searches = 0;
  }
  --searching_;
  if (has_stolen && worker.has_backlog()) offer_work(worker);
}

void ThreadScheduler::unblock(Worker& worker) {
  const std::scoped_lock lock(mutex_);
  if (worker.status == Status::blocked) set_status(worker, Status::awake);
  monitor_wake_.notify_all();
}

void ThreadScheduler::after_slice(Worker& worker) {
  if (worker.status == Status::blocked) unblock(worker);
  const bool is_first = &worker == workers_[0].get();
  // The worker that polls a transport never sleeps.
  if (has_too_many() && !(is_first && node_.transport() != nullptr))
    worker.queue().give_all_to(shared_queue_);
}

void ThreadScheduler::poll(Transport& transport) {
  std::unique_lock lock(mutex_);
  const bool quiet = is_idle(1) && !wakers_.can_wake() && !workers_[0]->has_backlog();
  lock.unlock();
  if (transport.idle(quiet)) stop();
}

bool ThreadScheduler::is_idle(std::size_t awake) const {
  return asleep_ + awake == worker_count_ && shared_queue_.empty();
}

void ThreadScheduler::end() {
  over_ = true;
  if (sleeps_in_poller_) Wakers::poller()->interrupt();
  workers_wake_.notify_all();
  monitor_wake_.notify_all();
}

std::unique_ptr<Scheduler> make_scheduler(Node& node) {
  if (const auto seed = node.settings().seed) return make_seeded_scheduler(node, *seed);
  return std::make_unique<ThreadScheduler>(node);
}

}  // namespace recant::runtime

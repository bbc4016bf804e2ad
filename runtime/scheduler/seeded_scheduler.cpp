// RECANT_SEED: one thread, virtual time, and a schedule that depends on nothing but the seed, and on the moments
// at which things come from outside the run.
#include "scheduler/seeded_scheduler.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <random>
#include <thread>
#include <unordered_map>
#include <vector>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "scheduler/intake.hpp"
#include "scheduler/wakers.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

// Virtual time passes at about the real rate while actors are busy, so that they cannot hold up a timer.
constexpr Instant step_time = 100ns;
constexpr Instant hook_time = 2ns;
constexpr std::uint64_t most_hooks_per_turn = 1000;
constexpr std::uint64_t mean_steps_per_poll = 16;
constexpr Instant longest_wait = 1h;

class SeededScheduler final : public Scheduler {
 public:
  SeededScheduler(Node& node, std::uint64_t seed)
      : node_(node), random_(seed), wakers_([this] { interrupt(); }) {}

  void run() override {
    const Runner runner;
    set_attention(true);
    while (!stopped_ && (has_work() || await_work())) {
      const std::size_t choice = random_() % (runnable_.size() + senders_.size());
      if (choice < runnable_.size()) {
        step(*take_out(runnable_, choice), runner);
      } else {
        deliver_next(choice - runnable_.size());
      }
      now_ += step_time;
      if (Wakers::poller() != nullptr && random_() % mean_steps_per_poll == 0) poll(Instant::zero());
    }
    set_attention(false);
  }

  void stop() override {
    stopped_ = true;
    interrupt();
  }

  /// What an actor sends is delivered later, one envelope at a time. That gives every interleaving that
  /// threads could, without suspending the sender.
  void post(Owned<Envelope> envelope) override {
    if (std::this_thread::get_id() != thread_) {
      const std::scoped_lock lock(mutex_);
      from_other_threads_.push_back(std::move(envelope));
      has_foreign_ = true;
      return end_wait();
    }
    auto& queue = under_way_[stepping_];
    if (queue.empty()) senders_.push_back(stepping_);
    queue.push_back(std::move(envelope));
  }

  void post_lazily(Owned<Envelope> envelope) override { post(std::move(envelope)); }

  [[nodiscard]] Instant now() const override { return now_; }
  void add_timer(const Timer& timer) override { wakers_.timers().add(timer); }
  void remove_timer(const Timer& timer) override { wakers_.timers().remove(timer); }

  std::optional<Suspension> before_new_work() override { return std::nullopt; }

  bool should_preempt(const Actor& /*actor*/) override {
    now_ += hook_time;
    return hooks_left_-- == 0;
  }

  std::uint64_t random() override { return random_(); }

 private:
  template <class T>
  static T take_out(std::vector<T>& items, std::size_t index) {
    const T item = std::exchange(items[index], items.back());
    items.pop_back();
    return item;
  }

  void deliver(Owned<Envelope> envelope) {
    Actor& actor = node_.actors()[envelope->to];
    if (actor.inbox.push(std::move(envelope))) runnable_.push_back(&actor);
  }

  void deliver_next(std::size_t sender) {
    const auto queue = under_way_.find(senders_[sender]);
    deliver(std::move(queue->second.front()));
    queue->second.pop_front();
    if (!queue->second.empty()) return;
    under_way_.erase(queue);
    take_out(senders_, sender);
  }

  void step(Actor& actor, const Runner& runner) {
    stepping_ = &actor;
    const bool can_move = prepare(actor);
    if (node_.outbox().has_ready()) node_.outbox().release();
    if (!can_move) return;
    hooks_left_ = random_() % most_hooks_per_turn;
    runner.resume(actor);
    runnable_.push_back(&actor);
  }

  void expire_timers(bool is_idle) {
    wakers_.timers().expire(now_, is_idle, [&](Owned<Envelope> alarm) { deliver(std::move(alarm)); });
  }

  bool has_work() {
    if (has_foreign_) {
      const std::scoped_lock lock(mutex_);
      has_foreign_ = false;
      for (Owned<Envelope>& envelope : std::exchange(from_other_threads_, {})) deliver(std::move(envelope));
    }
    expire_timers(runnable_.empty() && senders_.empty());
    return !runnable_.empty() || !senders_.empty();
  }

  /// Returns false if the run is over. Idle time is skipped, unless something outside may wake an actor: that
  /// gets the real time that a time-out allows it.
  bool await_work() {
    for (;;) {
      const bool can_wake = wakers_.can_wake();  // A `Waker` goes after its post, so this is asked first.
      if (has_foreign_ && has_work()) return true;
      if (!can_wake || stopped_) return false;
      const Instant deadline = wakers_.timers().next_deadline();
      if (Wakers::has_outside()) {
        now_ = std::min(deadline, now_ + wait_outside(std::min(deadline - now_, longest_wait)));
      } else if (deadline != never) {
        now_ = deadline;
      }
      if (has_work()) return true;
    }
  }

  /// Returns how long it has waited.
  Instant wait_outside(Instant patience) {
    poll(Instant::zero());
    if (!runnable_.empty()) return {};
    const auto began = std::chrono::steady_clock::now();
    std::unique_lock lock(mutex_);
    if (Wakers::poller() == nullptr) {
      interrupted_.wait_for(lock, patience, [&] { return is_interrupted_; });
    } else if (!is_interrupted_) {
      lock.unlock();
      poll(patience);
      lock.lock();
    }
    is_interrupted_ = false;
    return std::chrono::steady_clock::now() - began;
  }

  void poll(Instant patience) {
    Envelopes woken;
    if (Poller* const poller = Wakers::poller()) poller->poll(patience, woken);
    for (Owned<Envelope>& envelope : woken) deliver(std::move(envelope));
  }

  void interrupt() {
    const std::scoped_lock lock(mutex_);
    end_wait();
  }

  /// With the mutex held.
  void end_wait() {
    if (std::exchange(is_interrupted_, true)) return;
    interrupted_.notify_one();
    if (Poller* const poller = Wakers::poller()) poller->interrupt();
  }

  Node& node_;
  const std::thread::id thread_ = std::this_thread::get_id();
  std::mt19937_64 random_;
  Instant now_{};
  std::atomic<bool> stopped_ = false;

  std::vector<Actor*> runnable_;
  const Actor* stepping_ = nullptr;
  std::uint64_t hooks_left_ = 0;
  std::vector<const Actor*> senders_;  ///< The keys of `under_way_`, in an order that no address decides.
  std::unordered_map<const Actor*, std::deque<Owned<Envelope>>> under_way_;

  std::mutex mutex_;
  std::vector<Owned<Envelope>> from_other_threads_;
  std::atomic<bool> has_foreign_ = false;
  std::condition_variable interrupted_;
  bool is_interrupted_ = false;

  Wakers wakers_;  ///< It comes last, since it lets other threads use the rest.
};

}  // namespace

std::unique_ptr<Scheduler> make_seeded_scheduler(Node& node, std::uint64_t seed) {
  return std::make_unique<SeededScheduler>(node, seed);
}

}  // namespace recant::runtime

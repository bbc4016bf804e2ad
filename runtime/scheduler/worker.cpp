#include "scheduler/worker.hpp"

#include <recant/rt/prelude.hpp>

#include "scheduler/faults.hpp"
#include "scheduler/intake.hpp"
#include "scheduler/node.hpp"
#include "scheduler/running.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {
namespace {

constexpr auto relaxed = std::memory_order_relaxed;
constexpr unsigned longest_slice_in_ticks = 3;
constexpr std::uint64_t steps_per_poll = 32;
constexpr std::size_t lookahead = 3;

constinit thread_local Worker* current_worker = nullptr;

void prefetch(const void* begin, std::size_t size) {
  constexpr std::size_t line = 64;
  for (std::size_t offset = 0; offset < size; offset += line)
    __builtin_prefetch(static_cast<const std::byte*>(begin) + offset, 1);
}

/// Among many actors, one that is woken has left the cache. Its misses can overlap with other work.
void prefetch_memory_of(const Actor& actor) {
  constexpr std::size_t usual_bytes = 384;
  prefetch(actor.fiber.state.context, usual_bytes);
  prefetch(actor.mailbox.letters().begin(), 1);
  if (actor.recovery_if_any) prefetch(actor.recovery_if_any.get(), usual_bytes);
}

}  // namespace

Worker::Worker(ThreadScheduler& scheduler, Node& node, bool polls_transport)
    : scheduler_(scheduler), node_(node), transport_(polls_transport ? node.transport() : nullptr) {}

[[gnu::noinline]] Worker* Worker::current() { return current_worker; }

/// Inlined, because a return across a switch is mispredicted.
[[gnu::always_inline]] inline void Worker::run(Actor& actor, const Runner& runner) {
  actor.last_worker.store(this, relaxed);
  for (Suspension why = Suspension::waits; prepare(actor);) {
    if (why == Suspension::yields) return end_slice(&actor);
    if (why == Suspension::gives_way) return queue_.push(actor);
    why = runner.resume(actor);
    if (steps_.increment() % steps_per_poll == 0 && transport_ != nullptr) transport_->progress();
    if (!errands_.empty()) run_errands();
    if (!is_slice_over(actor) && !scheduler_.is_over()) continue;
    return end_slice(prepare(actor) ? &actor : nullptr);
  }
}

void Worker::work() {
  const SignalStack signal_stack;
  const Runner runner;
  current_worker = this;
  attention_ = &recant_attention;
  while (!scheduler_.is_over()) {
    if (Actor* const actor = pick()) {
      run(*actor, runner);
    } else if (!lazy_.empty()) {
      post_lazy_envelopes();
    } else {
      scheduler_.find_work(*this, transport_);
    }
  }
  lazy_.clear();
  current_worker = nullptr;
  scheduler_.await_monitor();  // It writes to this thread's `recant_attention`.
  empty_envelope_pool();
}

Actor* Worker::take_next() {
  return next_.load(relaxed) != nullptr ? next_.exchange(nullptr, std::memory_order_acquire) : nullptr;
}

Actor* Worker::pick() {
  if (!errands_.empty()) run_errands();
  if (Actor* const next = take_next()) return next;
  if (Actor* const woken = woken_.pop_newest()) return woken;
  if (ticks_in_slice_.load(relaxed) > 0) end_slice(nullptr);
  if (Actor* const oldest = queue_.pop_oldest()) return oldest;
  return take_next();
}

void Worker::end_slice(Actor* running) {
  ticks_in_slice_.store(0, relaxed);
  if (transport_ != nullptr) transport_->progress();
  post_lazy_envelopes();
  run_errands();
  // Those that it has woken go before the running actor.
  scheduler_.injected().give_half_to(queue_);
  woken_.give_all_to(queue_);
  if (Actor* const next = take_next()) queue_.push(*next);
  if (running != nullptr && !queue_.empty()) scheduler_.offer_work();
  if (running != nullptr) queue_.push(*running);
  scheduler_.gather(*this);
}

void Worker::deliver(Actor& actor, Owned<Envelope> envelope) {
  posts_.increment();
  const void* const last_worker = actor.last_worker.load(relaxed);
  if (last_worker != this && last_worker != nullptr) crossings_.increment();
  const bool is_errand = envelope->is_errand();
  if (!actor.inbox.push(std::move(envelope))) return;
  if (is_errand) return errands_.push_back(&actor);
  prefetch_memory_of(actor);
  run_next(actor);
}

void Worker::run_errands() {
  // Oldest first, so that an actor takes all the answers to a roll in one go. The loop adds more.
  for (std::size_t index = 0; index < errands_.size(); ++index) {  // NOLINT(modernize-loop-convert)
    // A wide rollback visits actors that have left the cache. The second prefetch reads what the first
    // brought.
    if (index + 2 * lookahead < errands_.size()) {
      prefetch(errands_[index + 2 * lookahead], sizeof(Actor));
      prefetch_memory_of(*errands_[index + lookahead]);
    }
    Actor& actor = *errands_[index];
    if (prepare(actor)) run_next(actor);
    if (index >= 1024 && 2 * index >= errands_.size()) {
      errands_.erase(errands_.begin(), errands_.begin() + static_cast<std::ptrdiff_t>(index));
      index = 0;
    }
  }
  errands_.clear();
}

void Worker::run_next(Actor& actor) {
  // Others only ever take from `next_`, so an empty one needs no exchange.
  if (next_.load(relaxed) == nullptr) return next_.store(&actor, std::memory_order_release);
  Actor* const displaced = next_.exchange(&actor, std::memory_order_acq_rel);
  if (displaced == nullptr) return;
  woken_.push(*displaced);
  scheduler_.offer_work();
}

void Worker::post_lazy_envelopes() {
  for (Owned<Envelope>& envelope : lazy_) node_.post(std::move(envelope));
  lazy_.clear();
}

bool Worker::is_slice_over(const Actor& actor) const {
  return ticks_in_slice_.load(relaxed) >= (actor.standing.recording ? longest_slice_in_ticks : 1);
}

std::optional<Suspension> Worker::before_new_work() const {
  if (ticks_in_slice_.load(relaxed) > 0) return Suspension::yields;
  // Those that were woken may be in the middle of a transaction.
  if (next_.load(relaxed) != nullptr || !woken_.empty()) return Suspension::gives_way;
  return std::nullopt;
}

bool Worker::should_preempt(const Actor& actor) {
  set_attention(false);
  return !actor.standing.recording || !actor.inbox.empty() || is_slice_over(actor) || scheduler_.is_over();
}

Traffic Worker::tick() {
  ticks_in_slice_.fetch_add(1, relaxed);
  interrupt();
  // An actor that neither waits nor meets a hook must not hold up the one that it woke.
  if (steps_.since_last_asked() == 0) {
    if (Actor* const stuck = take_next()) scheduler_.injected().push(*stuck);
  }
  return {posts_.since_last_asked(), crossings_.since_last_asked()};
}

void Worker::interrupt() {
  if (unsigned char* const attention = attention_) __atomic_store_n(attention, 1, __ATOMIC_RELAXED);
}

}  // namespace recant::runtime

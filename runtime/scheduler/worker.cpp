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

constinit thread_local Worker* current_worker = nullptr;

}  // namespace

Worker::Worker(ThreadScheduler& scheduler, Node& node, bool polls_transport)
    : scheduler_(scheduler), node_(node), transport_(polls_transport ? node.transport() : nullptr) {}

[[gnu::noinline]] Worker* Worker::current() { return current_worker; }

void Worker::work() {
  const SignalStack signal_stack;
  current_worker = this;
  attention_ = &recant_attention;
  for (bool rotate = false; !scheduler_.is_over();) {
    if (Actor* const actor = pick(rotate)) {
      rotate = run(*actor);
    } else if (lazy_.empty()) {
      scheduler_.find_work(*this, transport_);
      run_errands();
    }
  }
  lazy_.clear();
  current_worker = nullptr;
  scheduler_.await_monitor();  // It writes to this thread's `recant_attention`.
  empty_envelope_pool();
}

Actor* Worker::pick(bool rotate) {
  Actor* const next =
      next_.load(relaxed) != nullptr ? next_.exchange(nullptr, std::memory_order_acquire) : nullptr;
  if (next != nullptr && !rotate) [[likely]]
    return next;

  if (next != nullptr) queue_.push(*next);
  if (rotate || queue_.empty()) post_lazy_envelopes();
  if (rotate && transport_ != nullptr) transport_->progress();
  run_errands();
  ticks_in_slice_.store(0, relaxed);
  scheduler_.injected().give_half_to(queue_);
  Actor* const oldest = queue_.pop();
  return oldest != nullptr ? oldest : next_.exchange(nullptr, std::memory_order_acquire);
}

bool Worker::run(Actor& actor) {
  bool slice_over = false;
  while (prepare(actor)) {
    if (slice_over) {
      enqueue(actor);
      break;
    }
    const std::uint64_t steps = steps_.load(relaxed) + 1;
    steps_.store(steps, relaxed);
    const Suspension why = resume(actor);
    if (transport_ != nullptr && steps % steps_per_poll == 0) transport_->progress();
    run_errands();
    if (why == Suspension::yields) {
      // Whoever it has woken goes first, or the two could take turns for ever.
      if (Actor* const next = next_.exchange(nullptr, std::memory_order_acquire)) queue_.push(*next);
    }
    slice_over = why == Suspension::yields || is_slice_over(actor) || scheduler_.is_over();
  }
  run_errands();
  return slice_over;
}

void Worker::run_errands() {
  // Oldest first, so that an actor takes all the answers to a roll in one go. The loop adds more.
  for (std::size_t index = 0; index < errands_.size(); ++index) {  // NOLINT(modernize-loop-convert)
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
  if (next_.load(relaxed) == nullptr) [[likely]]
    return next_.store(&actor, std::memory_order_release);
  if (Actor* const displaced = next_.exchange(&actor, std::memory_order_acq_rel)) enqueue(*displaced);
}

void Worker::enqueue(Actor& actor) {
  const bool has_other_work = !queue_.empty() || next_.load(relaxed) != nullptr;
  queue_.push(actor);
  if (has_other_work) scheduler_.offer_work();
}

void Worker::post_lazy_envelopes() {
  for (Owned<Envelope>& envelope : lazy_) node_.post(std::move(envelope));
  lazy_.clear();
}

bool Worker::is_slice_over(const Actor& actor) const {
  return ticks_in_slice_.load(relaxed) >= (actor.standing.recording ? longest_slice_in_ticks : 1);
}

bool Worker::should_preempt(const Actor& actor) {
  __atomic_store_n(&recant_attention, 0, __ATOMIC_RELAXED);
  return !actor.standing.recording || !actor.inbox.empty() || is_slice_over(actor) || scheduler_.is_over();
}

std::uint64_t Worker::tick() {
  const std::uint64_t steps = steps_.load(relaxed) - std::exchange(steps_at_tick_, steps_.load(relaxed));
  ticks_in_slice_.fetch_add(1, relaxed);
  interrupt();
  // An actor that neither waits nor meets a hook must not hold up the one that it woke.
  if (steps == 0) {
    if (Actor* const stuck = next_.exchange(nullptr, std::memory_order_acquire))
      scheduler_.injected().push(*stuck);
  }
  return steps;
}

void Worker::interrupt() {
  if (unsigned char* const attention = attention_) __atomic_store_n(attention, 1, __ATOMIC_RELAXED);
}

}  // namespace recant::runtime

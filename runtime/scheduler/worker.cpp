#include "scheduler/worker.hpp"

#include <recant/rt/prelude.hpp>
#include <thread>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "actor/spares.hpp"
#include "scheduler/intake.hpp"
#include "scheduler/thread_scheduler.hpp"

namespace recant::runtime {
namespace {

constexpr auto relaxed = std::memory_order_relaxed;
constexpr unsigned longest_slice_in_ticks = 3;
constexpr std::uint64_t steps_per_poll = 32;
constexpr Instant turn_of_others = std::chrono::microseconds(500);
/// An actor that sends twice so many in one step is not about to wait for an answer.
constexpr std::uint64_t messages_of_a_stream = 8;
/// With less time than this for each, they cost more to move to another core than to make.
constexpr Instant least_shared_work = std::chrono::nanoseconds(150);

constinit thread_local Worker* current_worker = nullptr;

/// Among many actors, one that is woken has left the cache. Its misses can overlap with other work.
void prefetch_stack_of(const Actor& actor) {
  const auto* const frames = static_cast<const std::byte*>(actor.fiber.state.context);
  for (std::size_t offset = 0; offset < 512; offset += 64) __builtin_prefetch(frames + offset, 1);
}

bool is_tagged(const Envelope& envelope) {
  return envelope.kind != Envelope::Kind::alarm && !static_cast<const Message&>(envelope).tags.empty();
}

}  // namespace

Worker::Worker(ThreadScheduler& scheduler, Node& node, std::size_t index)
    : scheduler_(scheduler),
      node_(node),
      index_(index),
      transport_(index == 0 ? node.transport() : nullptr) {}

[[gnu::noinline]] Worker* Worker::current() { return current_worker; }

/// Inlined, because a return across a switch is mispredicted.
[[gnu::always_inline]] inline void Worker::run(Actor& actor, const Runner& runner) {
  actor.last_worker.store(this, std::memory_order_release);
  for (Suspension why = Suspension::waits; prepare(actor);) {
    if (why == Suspension::yields) return end_slice(&actor);
    if (why == Suspension::gives_way) return queue_.push(actor);
    catch_up();
    posts_before_step_ = posts_.count();
    const std::size_t waiting = actor.mailbox.size();
    why = runner.resume(actor);
    received_.increment(waiting - std::min(waiting, actor.mailbox.size()));
    steps_.increment();
    if (transport_ != nullptr && steps_.count() % steps_per_poll == 0) transport_->progress();
    if (!notified_.empty()) serve_notified();
    if (!is_slice_over(actor) && !scheduler_.is_over()) continue;
    return end_slice(prepare(actor) ? &actor : nullptr);
  }
}

/// The path of a message is flattened into this function, `ThreadScheduler::post` and `send`. What is rare on
/// that path is marked `noinline`, which keeps their frames small.
[[gnu::flatten]] void Worker::work() {
  const Runner runner;
  Spares spares;
  current_worker = this;
  attention_ = &recant_attention;
  probe_.emplace();
  runner_ = &runner;
  while (!scheduler_.is_over()) {
    if (Actor* const actor = pick()) {
      run(*actor, runner);
    } else if (has_lazy_.load(relaxed)) {
      post_lazy_envelopes();
    } else {
      is_looking_for_work_.store(true, relaxed);
      scheduler_.find_work(*this, transport_);
      is_looking_for_work_.store(false, relaxed);
    }
  }
  take_lazy_envelopes();
  current_worker = nullptr;
  scheduler_.await_monitor(*this);  // It looks at this thread's variables.
}

/// The user's code may block, and no other thread can take over `notified_`. So that is served first.
inline void Worker::catch_up() {
  while (Actor* const watched = watched_.pop_oldest()) notified_.push_back(watched);
  if (!notified_.empty()) serve_notified();
  if (node_.outbox().has_ready()) [[unlikely]]
    node_.outbox().release_if_free();
}

Actor* Worker::pick() {
  catch_up();
  Actor* const next = take_next();
  return next != nullptr ? next : pick_from_queues();
}

[[gnu::noinline]] Actor* Worker::pick_from_queues() {
  if (Actor* const woken = woken_.pop_newest()) return woken;
  if (ticks_in_slice_.load(relaxed) > 0) end_slice(nullptr);
  if (Actor* const oldest = queue_.pop_oldest()) return oldest;
  return take_next();
}

[[gnu::noinline]] void Worker::end_slice(Actor* running) {
  const bool has_ticked = ticks_in_slice_.exchange(0, relaxed) > 0;
  if (transport_ != nullptr) transport_->progress();
  scheduler_.poll_events(*this);
  post_lazy_envelopes();
  serve_notified();
  // Those that it has woken go before the running actor.
  scheduler_.shared_queue().give_half_to(queue_);
  woken_.give_all_to(queue_);
  if (Actor* const next = take_next()) queue_.push(*next);
  // One that often suspends is about to do so again, and another worker would be woken for nothing.
  const bool is_busy = steps_.count() - std::exchange(steps_before_slice_, steps_.count()) < Activity::talk;
  const std::uint64_t talk = posts_.count() + received_.count();
  const bool computes = talk - std::exchange(talk_before_slice_, talk) < Activity::talk && has_ticked;
  Worker* const gatherer = gatherer_.load(relaxed) != nullptr ? gatherer_.exchange(nullptr) : nullptr;
  if (running != nullptr) requeue(*running, is_busy, computes, gatherer);
  scheduler_.after_slice(*this);
}

void Worker::requeue(Actor& actor, bool is_busy, bool computes, Worker* gatherer) {
  has_fixed_sender_ = actor.keeps_thread;
  if (actor.keeps_thread) {
    // It cannot join the others, so it leaves the receiver to them.
    if (gatherer != nullptr) std::this_thread::sleep_for(turn_of_others);
  } else {
    // One that computes is no part of the talk that is gathered here.
    if (computes && !queue_.empty() && scheduler_.is_gathering_on(*this)) return scheduler_.share(actor);
    if (!computes && gatherer != nullptr && scheduler_.hand_to(*gatherer, actor)) return;
  }
  if (is_busy && !queue_.empty()) scheduler_.offer_work(*this);
  queue_.push(actor);
}

void Worker::deliver(Actor& actor, Owned<Envelope> envelope) {
  auto* const last_worker = static_cast<Worker*>(actor.last_worker.load(std::memory_order_acquire));
  Worker* const gatherer = last_worker != this && last_worker != nullptr ? cross_to(*last_worker) : nullptr;
  const bool is_control = envelope->is_control();
  posts_.increment();
  // A transaction that had to queue there would stay open, and draw others in. Its owner moves after it.
  const bool may_move = gatherer != nullptr && !has_fixed_sender_ && !is_control && !is_tagged(*envelope);
  const bool is_watch = envelope->kind == Envelope::Kind::watch;
  if (status.load(relaxed) == Status::blocked) [[unlikely]]
    scheduler_.unblock(*this);
  if (!actor.inbox.push(std::move(envelope))) {
    const std::uint64_t count = posts_.count() - posts_before_step_;
    if (count == messages_of_a_stream || count == 2 * messages_of_a_stream) time_stream(count);
    return;
  }
  if (is_control) return is_watch ? watched_.push(actor) : notified_.push_back(&actor);
  if (may_move && scheduler_.hand_to(*gatherer, actor)) [[unlikely]]
    return;
  prefetch_stack_of(actor);
  run_next(actor);
}

/// Returns `other` if the conversation is to be gathered there.
[[gnu::noinline]] Worker* Worker::cross_to(Worker& other) {
  crossings_.increment();
  if (partner.load(relaxed) != &other) partner.store(&other, std::memory_order_release);
  const bool is_earlier = other.index_ < index_;
  Worker& gatherer = is_earlier ? other : *this;
  if (!scheduler_.is_gathering_on(gatherer)) return nullptr;
  (is_earlier ? *this : other).gatherer_.store(&gatherer, std::memory_order_release);
  return is_earlier ? &other : nullptr;
}

/// Lets another worker run the receiver of a stream while the sender goes on.
[[gnu::noinline]] void Worker::time_stream(std::uint64_t count) {
  const Instant began = std::exchange(stream_timed_at_, scheduler_.now());
  if (count == messages_of_a_stream || stream_timed_at_ - began < messages_of_a_stream * least_shared_work)
    return;
  Actor* const next = take_next();
  if (next == nullptr) return;
  woken_.push(*next);
  scheduler_.offer_work(*this);
}

[[gnu::noinline]] void Worker::serve_notified() {
  // Oldest first, so that an actor takes all the answers to a roll in one go.
  while (!notified_.empty()) {
    Actor& actor = *notified_[0];
    notified_.drop_front(1);
    if (prepare(actor)) run_next(actor);
  }
}

void Worker::run_next(Actor& actor) {
  // Others only ever take from `next_`, so an empty one needs no exchange.
  if (has_next()) return displace_next(actor);
  next_.store(&actor, std::memory_order_release);
}

[[gnu::noinline]] void Worker::displace_next(Actor& actor) {
  Actor* const displaced = next_.exchange(&actor, std::memory_order_acq_rel);
  if (displaced == nullptr) return;
  woken_.push(*displaced);
  scheduler_.offer_work(*this);
}

void Worker::post_lazily(Owned<Envelope> envelope) {
  const std::scoped_lock lock(lazy_mutex_);
  lazy_.push_back(std::move(envelope));
  has_lazy_.store(true, relaxed);
}

std::vector<Owned<Envelope>> Worker::take_lazy_envelopes() {
  if (!has_lazy_.load(relaxed)) return {};
  const std::scoped_lock lock(lazy_mutex_);
  has_lazy_.store(false, relaxed);
  return std::exchange(lazy_, {});
}

[[gnu::noinline]] void Worker::post_lazy_envelopes() {
  for (Owned<Envelope>& envelope : take_lazy_envelopes()) node_.post(std::move(envelope));
}

bool Worker::is_slice_over(const Actor& actor) const {
  return ticks_in_slice_.load(relaxed) >= (!actor.is_final() ? longest_slice_in_ticks : 1);
}

std::optional<Suspension> Worker::before_new_work() const {
  if (ticks_in_slice_.load(relaxed) > 0 || gatherer_.load(relaxed) != nullptr) return Suspension::yields;
  // Those that were woken may be in the middle of a transaction.
  if (has_next() || !woken_.empty()) return Suspension::gives_way;
  return std::nullopt;
}

bool Worker::should_preempt(const Actor& actor) {
  set_attention(false);
  const bool floods = actor.is_final() && actor.sends_in_step >= Actor::burst;
  return floods || !actor.inbox.empty() || is_slice_over(actor) || scheduler_.is_over();
}

Activity Worker::tick() {
  ticks_in_slice_.fetch_add(1, relaxed);
  interrupt();
  return {steps_.since_last_asked(), received_.since_last_asked(), posts_.since_last_asked(),
          crossings_.since_last_asked()};
}

bool Worker::seems_blocked(Instant now) {
  return runner_ != nullptr && !is_looking_for_work_.load(relaxed) && probe_->is_blocked(now);
}

std::vector<Owned<Envelope>> Worker::hand_over(RunQueue& queue) {
  watched_.give_all_to(queue);
  queue_.give_all_to(queue);
  woken_.give_all_to(queue);
  if (Actor* const next = take_next()) queue.push(*next);
  return take_lazy_envelopes();
}

void Worker::drop_blocked_actor(Instant blocked_for) {
  using namespace std::chrono_literals;
  // Process code may hold a lock, or be half way through a change, so it gets longer.
  const Runner::Doing doing = runner_.load()->peek();
  if (doing == Runner::Doing::other || blocked_for < (doing == Runner::Doing::actor_code ? 100ms : 2s))
    return;
  if (doing == Runner::Doing::outside)
    report("warning: the run has ended, and an actor that is still blocked in process code is dropped");
  probe_->drop_actor();
}

void Worker::interrupt() {
  if (unsigned char* const attention = attention_) __atomic_store_n(attention, 1, __ATOMIC_RELAXED);
}

}  // namespace recant::runtime

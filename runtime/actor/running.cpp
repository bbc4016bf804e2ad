// A compiler may compute the address of a thread-local variable once per function. That is wrong across a
// suspension, after which the fiber may be on another thread. So no function that suspends reads one after
// it, and others reach them only through functions that are not inlined.
#include "actor/running.hpp"

#include <unistd.h>

#include <recant/rt/barrier.hpp>
#include <recant/rt/prelude.hpp>
#include <utility>

#include "actor/node.hpp"

__thread unsigned char recant_attention = 0;
alignas(2) __thread unsigned char recant_traps[2] = {};

namespace recant::runtime {
namespace {

constinit thread_local Actor* running = nullptr;
constinit thread_local ThreadCode own_code = ThreadCode::program;
constinit thread_local bool has_runner = false;

}  // namespace

[[gnu::noinline]] Actor* running_actor() noexcept { return running; }

[[gnu::noinline]] void set_attention(bool raised) {
  __atomic_store_n(&recant_attention, raised, __ATOMIC_RELAXED);
}

[[gnu::noinline]] ThreadCode thread_code() noexcept { return own_code; }

[[gnu::noinline]] ThreadCode exchange_thread_code(ThreadCode code) noexcept {
  return std::exchange(own_code, code);
}

[[gnu::noinline]] volatile std::uint8_t& trap_switch() { return recant_traps[0]; }

Runner::Runner() : running_(running), code_(own_code), trap_switch_(trap_switch()) {
  RECANT_ASSERT(!has_runner);
  has_runner = true;
  if (is_instrumented()) recant_recovery.enter_thread();
}

Runner::~Runner() {
  if (is_instrumented()) recant_recovery.leave_thread();
  has_runner = false;
}

Runner::Doing Runner::peek() const {
  const Actor* const actor = running_;
  if (actor == nullptr) return Doing::other;
  return actor->code.peek() != Code::process ? Doing::actor_code
         : code_ == ThreadCode::program      ? Doing::outside
                                             : Doing::other;
}

[[gnu::noinline]] bool runs_fibers() { return has_runner; }

[[gnu::noinline]] void forget_running_actor() {
  running = nullptr;
  has_runner = false;
}

constinit std::atomic<bool> Runner::is_halted_ = false;

void Runner::halt(Actor& actor) {
  actor.thread = nullptr;
  for (;;) pause();
}

void halt_other_threads() { Runner::is_halted_ = true; }

[[gnu::noinline]] bool is_running_elsewhere(const Actor& actor) {
  const void* const thread = actor.thread;
  return thread != nullptr && thread != &running;
}

[[gnu::noinline]] NoActor::NoActor() : hidden_(std::exchange(running, nullptr)) {}

[[gnu::noinline]] NoActor::~NoActor() { running = hidden_; }

Suspension set_timer(Actor& actor, Instant deadline, bool is_pause) {
  Scheduler& scheduler = actor.node->scheduler();
  if (deadline <= scheduler.now()) {
    actor.alarm.move_to(Alarm::rung);
    return Suspension::yields;  // Or a loop that never waits would starve the actor that it listens for.
  }
  actor.alarm.move_to(Alarm::pending);
  actor.timer = {deadline, actor.pid, ++actor.serial, is_pause};
  scheduler.add_timer(actor.timer);
  return Suspension::waits;
}

void cancel_timer(Actor& actor) {
  if (actor.alarm == Alarm::pending) actor.node->scheduler().remove_timer(actor.timer);
  actor.alarm.move_to(Alarm::unset);
}

Instant deadline_after(const Actor& actor, detail::Duration duration) {
  if (duration == detail::forever) return never;
  const Instant now = actor.node->scheduler().now();
  return duration < never - now ? now + duration : never;
}

}  // namespace recant::runtime

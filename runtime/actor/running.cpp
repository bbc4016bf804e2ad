// A compiler may compute the address of a thread-local variable once per function. That is wrong across a
// suspension, after which the fiber may be on another thread. So no function that suspends reads one after
// it, and others reach them only through functions that are not inlined.
#include "actor/running.hpp"

#include <unistd.h>

#include <recant/rt/prelude.hpp>
#include <utility>

#include "actor/node.hpp"

__thread unsigned char recant_attention = 0;

namespace recant::runtime {
namespace {

constinit thread_local Actor* running = nullptr;

}  // namespace

[[gnu::noinline]] Actor* running_actor() noexcept { return running; }

[[gnu::noinline]] void set_attention(bool raised) {
  __atomic_store_n(&recant_attention, raised, __ATOMIC_RELAXED);
}

Runner::Runner() : running_(running) {}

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

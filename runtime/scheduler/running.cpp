// A compiler may compute the address of a thread-local variable once per function. That is wrong across a
// suspension, after which the fiber may be on another thread. So no function that suspends reads one after
// it, and others reach them only through functions that are not inlined.
#include "scheduler/running.hpp"

#include <utility>

#include "scheduler/ending.hpp"
#include "scheduler/node.hpp"

namespace recant::runtime {
namespace {

struct Running {
  Actor* actor = nullptr;
  Suspension why = Suspension::waits;
  void (*task)(void* context) = nullptr;
  void* context = nullptr;
};

constinit thread_local Running running;

[[gnu::noinline]] void leave_request(Suspension why, void (*task)(void*), void* context) {
  running.why = why;
  running.task = task;
  running.context = context;
}

}  // namespace

[[gnu::noinline]] Actor* running_actor() noexcept { return running.actor; }

NoActor::NoActor() : hidden_(std::exchange(running.actor, nullptr)) {}

NoActor::~NoActor() { running.actor = hidden_; }

Suspension resume(Actor& actor) {
  for (;;) {
    running.actor = &actor;
    actor.fiber.resume();
    running.actor = nullptr;
    actor.restored = false;
    const Suspension why = running.why;
    if (running.task != nullptr) running.task(running.context);
    if (why != Suspension::resumes_at_once) return why;
  }
}

void suspend(Actor& actor, Suspension why) { suspend_for(actor, why, nullptr, nullptr); }

void suspend_for(Actor& actor, Suspension why, void (*task)(void*), void* context) {
  leave_request(why, task, context);
  actor.fiber.suspend();
}

bool block(Actor& actor, const Wait& wait, Instant deadline) {
  if (actor.must_stop) [[unlikely]]
    stop(actor);
  Suspension why = Suspension::waits;
  if (deadline != never && actor.timer.deadline == never) {
    Scheduler& scheduler = actor.node->scheduler();
    actor.expired = deadline <= scheduler.now();
    if (actor.expired) {
      why = Suspension::yields;  // Or a loop that polls would starve the actor that it waits for.
    } else {
      actor.timer = {deadline, actor.pid, ++actor.serial, wait.kind == Wait::Kind::pause};
      scheduler.add_timer(actor.timer);
    }
  }
  actor.state.wait = wait;
  suspend(actor, why);
  actor.state.wait.kind = Wait::Kind::nothing;
  if (actor.must_stop) [[unlikely]]
    stop(actor);
  return !actor.expired;
}

void cancel_timer(Actor& actor) {
  if (actor.timer.deadline != never && !actor.expired) actor.node->scheduler().remove_timer(actor.timer);
  actor.timer = {};
  actor.expired = false;
}

Instant deadline_after(const Actor& actor, detail::Duration duration) {
  if (duration == detail::forever) return never;
  const Instant now = actor.node->scheduler().now();
  return duration < never - now ? now + duration : never;
}

}  // namespace recant::runtime

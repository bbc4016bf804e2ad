// How control passes between a worker thread and an actor's fiber.
#pragma once

#include <cstdint>

#include "scheduler/actor.hpp"

namespace recant::runtime {

/// What an actor asks of its worker when it suspends.
enum class Suspension : std::uint8_t {
  waits,            ///< Take my envelopes, and go on with me if I can move.
  yields,           ///< Let the others go first.
  resumes_at_once,  ///< Internal to `while_suspended`.
};

/// Runs the actor's fiber until it suspends.
Suspension resume(Actor& actor);

/// Hides the running actor, if any, from the code in its scope, which must not suspend.
class NoActor {
 public:
  NoActor();
  NoActor(const NoActor&) = delete;
  NoActor& operator=(const NoActor&) = delete;
  ~NoActor();

 private:
  Actor* hidden_;
};

// The rest is called on the fiber, as process code. A rollback may make any of these return more than once,
// with `Actor::restored` set.

void suspend(Actor& actor, Suspension why);
void suspend_for(Actor& actor, Suspension why, void (*task)(void* context), void* context);

/// Runs `task` on the worker's stack, where the fiber can be saved or replaced, and then does as `then` says.
template <class Task>
void while_suspended(Actor& actor, Suspension then, Task task) {
  // The task is copied off the fiber's stack first, because it may overwrite that stack.
  suspend_for(actor, then, [](void* context) { Task (*static_cast<Task*>(context))(); }, &task);
}

/// Waits until `wait` is over or `deadline` has passed, and returns false in the second case. The deadline's
/// timer stays pending until `cancel_timer`. Throws `Stop` if the run ends first.
bool block(Actor& actor, const Wait& wait, Instant deadline = never);
void cancel_timer(Actor& actor);

/// The deadline that lies `duration` ahead.
Instant deadline_after(const Actor& actor, detail::Duration duration);

}  // namespace recant::runtime

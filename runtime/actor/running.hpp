// How control passes between a worker thread and an actor's fiber.
#pragma once

#include "actor/actor.hpp"
#include "actor/ending.hpp"

namespace recant::runtime {

/// Resumes fibers for one thread.
class Runner {
 public:
  Runner();

  /// Runs the actor's fiber until it suspends.
  [[gnu::always_inline]] Suspension resume(Actor& actor) const {
    RECANT_ASSERT(running_ == nullptr && !actor.is_vacant() && !actor.history.is_blocked);
    do {
      running_ = &actor;
      actor.sends_in_step = 0;
      actor.thread.store(&running_, std::memory_order_relaxed);
      if (is_halted_.load(std::memory_order_relaxed)) [[unlikely]]
        halt(actor);
      actor.fiber.resume(thread_);
      actor.thread.store(nullptr, std::memory_order_release);
      running_ = nullptr;
      RECANT_ASSERT(actor.code == Code::process);
      actor.resumption = Resumption::where_it_suspended;
      if (actor.request.task != nullptr) actor.request.task(actor.request.context);
    } while (actor.request.why == Suspension::resumes_at_once);
    return actor.request.why;
  }

 private:
  friend void halt_other_threads();

  [[noreturn]] static void halt(Actor& actor);

  static std::atomic<bool> is_halted_;

  Fiber::Thread thread_;
  Actor*& running_;
};

/// No fiber is resumed from now on. For a process that is ending; it takes no lock.
void halt_other_threads();
bool is_running_elsewhere(const Actor& actor);

/// Raises or lowers the flag that this thread's monitor hooks read.
void set_attention(bool raised);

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
// and then `Actor::was_restored`.

[[gnu::always_inline]] inline void suspend(Actor& actor, Suspension why) {
  actor.request = {why};
  actor.fiber.suspend();
}

/// Runs `task` on the worker's stack, where the fiber can be saved or replaced, and then does as `then` says.
template <class Task>
[[gnu::always_inline]] inline void while_suspended(Actor& actor, Suspension then, Task task) {
  // The task is copied off the fiber's stack first, because it may overwrite that stack.
  actor.request = {then, [](void* context) { Task (*static_cast<Task*>(context))(); }, &task};
  actor.fiber.suspend();
}

/// Returns how to suspend until `deadline`.
Suspension set_timer(Actor& actor, Instant deadline, bool is_pause);

/// Waits until a wait of that `kind` is over or `deadline` has passed, and returns false in the second case.
/// The deadline's timer stays pending until `cancel_timer`. Throws `Stop` if the run ends first.
[[gnu::always_inline]] inline bool block(Actor& actor, Wait::Kind kind, Site site, Instant deadline = never) {
  if (actor.must_stop()) stop(actor);
  const bool needs_timer = deadline != never && actor.alarm == Alarm::unset;
  const Suspension why =
      needs_timer ? set_timer(actor, deadline, kind == Wait::Kind::pause) : Suspension::waits;
  actor.state.wait.kind = kind;
  actor.state.wait.site = site;
  suspend(actor, why);
  actor.state.wait.kind = Wait::Kind::nothing;
  if (actor.must_stop()) stop(actor);
  return !actor.has_timed_out();
}

void cancel_timer(Actor& actor);

/// The deadline that lies `duration` ahead.
Instant deadline_after(const Actor& actor, detail::Duration duration);

}  // namespace recant::runtime

// How control passes between a worker thread and an actor's fiber.
#pragma once

#include "actor/actor.hpp"
#include "actor/ending.hpp"
#include "base/signals.hpp"

namespace recant::runtime {

/// The byte by which the kernel knows whether to trap this thread's system calls.
volatile std::uint8_t& trap_switch();

/// True on a thread that has a `Runner`.
bool runs_fibers();

/// Makes a thread fit to run fibers, and resumes them.
class Runner {
 public:
  Runner();
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner();

  /// Runs the actor's fiber until it suspends.
  [[gnu::always_inline]] Suspension resume(Actor& actor) const {
    RECANT_ASSERT(running_ == nullptr && !actor.is_vacant() && !actor.history.is_blocked);
    actor.code.run_on(trap_switch_);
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

  enum class Doing : std::uint8_t { actor_code, outside, other };

  /// For another thread, while this one is blocked.
  [[nodiscard]] __attribute__((no_sanitize("thread"))) Doing peek() const;

 private:
  friend void halt_other_threads();

  [[noreturn]] static void halt(Actor& actor);

  static std::atomic<bool> is_halted_;

  Fiber::Thread thread_;
  Actor*& running_;
  const ThreadCode& code_;
  volatile std::uint8_t& trap_switch_;
  ThreadCodeScope runtime_{ThreadCode::runtime};
  ThreadSignals signals_;
};

/// No fiber is resumed from now on. For a process that is ending; it takes no lock.
void halt_other_threads();
bool is_running_elsewhere(const Actor& actor);

/// Raises or lowers the flag that this thread's monitor hooks read.
void set_attention(bool raised);

/// From now on this thread runs no actor, although it may be on the stack of one. For the child of a `fork`.
void forget_running_actor();

/// Hides the running actor, if any, from the program's code in its scope, which must not suspend.
class NoActor {
 public:
  NoActor();
  NoActor(const NoActor&) = delete;
  NoActor& operator=(const NoActor&) = delete;
  ~NoActor();

 private:
  Actor* hidden_;
  ThreadCodeScope program_{ThreadCode::program};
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

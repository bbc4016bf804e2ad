// A function-local static outlives the actor that first reaches it, and no rollback resets its guard. So its
// initialiser must run as process code. The Itanium ABI brackets every such initialiser with these calls, in
// libraries too. Process code never suspends, so both calls of a pair come on one thread.
#include <cxxabi.h>

#include "actor/actor.hpp"
#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

using Guard = __cxxabiv1::__guard;

constinit Next<int(Guard*)> real_acquire("__cxa_guard_acquire");
constinit Next<void(Guard*)> real_release("__cxa_guard_release");
constinit Next<void(Guard*)> real_abort("__cxa_guard_abort");

/// The initialiser that actor code has entered. Those nested in it are process code already.
constinit thread_local const Guard* outermost = nullptr;
constinit thread_local runtime::Code interrupted = runtime::Code::actor;

void leave(const Guard* guard) {
  if (guard != outermost) return;
  outermost = nullptr;
  runtime::running_actor()->code.move_to(interrupted);
}

}  // namespace

const void* static_guard_anchor() { return &real_acquire; }

extern "C" {

int __cxa_guard_acquire(Guard* guard) {
  const int must_initialise = (*real_acquire)(guard);
  runtime::Actor* const actor = runtime::running_actor();
  if (must_initialise != 0 && actor != nullptr && actor->in_actor_code()) {
    interrupted = actor->code.get();
    actor->code.move_to(runtime::Code::process);
    outermost = guard;
  }
  return must_initialise;
}

void __cxa_guard_release(Guard* guard) noexcept {
  (*real_release)(guard);
  leave(guard);
}

void __cxa_guard_abort(Guard* guard) noexcept {
  (*real_abort)(guard);
  leave(guard);
}

}  // extern "C"
}  // namespace recant::interpose

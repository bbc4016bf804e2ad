// What is initialised once outlives the actor that first reaches it, and no rollback resets its flag. So the
// initialiser must run as process code. The Itanium ABI brackets that of every function-local static with
// these calls, and `std::call_once` goes through `pthread_once`, in libraries too. Process code never
// suspends, so both calls of a pair come on one thread.
#include <cxxabi.h>
#include <pthread.h>

#include <new>

#include "actor/actor.hpp"
#include "interpose/interpose.hpp"
#include "interpose/threads.hpp"

namespace recant::interpose {
namespace {

using runtime::ProgramCode;
using StaticFlag = __cxxabiv1::__guard;

constinit Next<int(StaticFlag*)> next_acquire("__cxa_guard_acquire");
constinit Next<void(StaticFlag*)> next_release("__cxa_guard_release");
constinit Next<void(StaticFlag*)> next_abort("__cxa_guard_abort");
constinit Next<int(pthread_once_t*, void (*)())> next_once("pthread_once");

/// The initialiser that an actor, or its thread, has entered. Those nested in it are process code already.
constinit thread_local const StaticFlag* outermost = nullptr;
alignas(ProgramCode) constinit thread_local std::byte scope[sizeof(ProgramCode)];

void leave(const StaticFlag* flag) {
  if (flag != outermost) return;
  outermost = nullptr;
  std::launder(reinterpret_cast<ProgramCode*>(scope))->~ProgramCode();
}

}  // namespace

extern "C" {

int __cxa_guard_acquire(StaticFlag* flag) {
  if (outermost != nullptr || !allocates_for_actor()) return (*next_acquire)(flag);
  ::new (scope) ProgramCode;
  outermost = flag;
  const int must_initialise = (*next_acquire)(flag);
  if (must_initialise == 0) leave(flag);
  return must_initialise;
}

void __cxa_guard_release(StaticFlag* flag) noexcept {
  (*next_release)(flag);
  leave(flag);
}

void __cxa_guard_abort(StaticFlag* flag) noexcept {
  (*next_abort)(flag);
  leave(flag);
}

/// A flag that is the actor's own, as in a `std::promise`, is restored together with what it protects.
int pthread_once(pthread_once_t* flag, void (*initialise)()) {
  if (!allocates_for_actor() || is_own_memory(flag)) return (*next_once)(flag, initialise);
  const ProgramCode program;
  return (*next_once)(flag, initialise);
}

}  // extern "C"
}  // namespace recant::interpose

// A lock of the process protects state that no rollback restores, and belongs to a thread. So actor code
// settles before it takes one, and cannot suspend until it has released it. Three kinds are left alone: a
// lock in the actor's own memory, those that the C++ library takes for itself, and those on a line which the
// user allows or of which the rewriter knows nothing.
#include <pthread.h>
#include <semaphore.h>

#include <recant/rt/prelude.hpp>

#include "actor/actor.hpp"
#include "base/toolchain.hpp"
#include "effects/effects.hpp"
#include "interpose/interpose.hpp"
#include "interpose/threads.hpp"

namespace recant::interpose {

using namespace runtime;

namespace {

/// The running actor, if it runs its own code and the lock is the process's.
Actor* sharer_of(const void* lock) {
  Actor* const actor = running_actor();
  return actor != nullptr && actor->in_actor_code() && !is_own_memory(lock) ? actor : nullptr;
}

bool is_program(const void* caller) { return library_at(caller) == Library::other; }

template <class Lock, class... Rest>
int take(Next<int(Lock*, Rest...)>& next, const void* caller, Lock* lock, Rest... rest) {
  Actor* const actor = sharer_of(lock);
  if (actor == nullptr) return (*next)(lock, rest...);
  __atomic_load_n(reinterpret_cast<volatile char*>(lock), __ATOMIC_RELAXED);  // A null lock faults uncounted.
  const bool answers = (actor->library_call.file != nullptr || actor->locks_held > 0) && is_program(caller);
  if (answers && actor->locks_held == 0) settle(*actor, actor->library_call, "taking a lock");
  ++actor->state.locks_taken;
  const int error = (*next)(lock, rest...);
  if (error != 0) {
    --actor->state.locks_taken;
  } else if (answers && ++actor->locks_held == 1 && actor->code == Code::actor) {
    actor->code.move_to(Code::locked);
  }
  return error;
}

template <class Lock>
int release(Next<int(Lock*)>& next, const void* caller, Lock* lock) {
  Actor* const actor = sharer_of(lock);
  if (actor == nullptr) return (*next)(lock);
  const int error = (*next)(lock);
  if (actor->state.locks_taken > 0) --actor->state.locks_taken;
  if (actor->locks_held > 0 && is_program(caller) && --actor->locks_held == 0 && actor->code == Code::locked)
    actor->code.move_to(Code::actor);
  return error;
}

void before_semaphore(const sem_t* semaphore, const void* caller) {
  Actor* const actor = sharer_of(semaphore);
  if (actor != nullptr && actor->library_call.file != nullptr && is_program(caller))
    settle(*actor, actor->library_call, "using a semaphore");
}

}  // namespace
}  // namespace recant::interpose

// The C library declares these noexcept. So a failure in one cannot unwind the actor, which is dropped
// instead.
#define RECANT_LOCK_CALL(way, name, parameters, ...)                               \
  extern "C" int name parameters noexcept {                                        \
    static constinit recant::interpose::Next<int parameters> next(#name);          \
    return recant::interpose::way(next, __builtin_return_address(0), __VA_ARGS__); \
  }

RECANT_LOCK_CALL(take, pthread_mutex_lock, (pthread_mutex_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_mutex_trylock, (pthread_mutex_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_mutex_timedlock, (pthread_mutex_t * lock, const timespec* end), lock, end)
RECANT_LOCK_CALL(take, pthread_mutex_clocklock,
                 (pthread_mutex_t * lock, clockid_t clock, const timespec* end), lock, clock, end)
RECANT_LOCK_CALL(release, pthread_mutex_unlock, (pthread_mutex_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_rwlock_rdlock, (pthread_rwlock_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_rwlock_tryrdlock, (pthread_rwlock_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_rwlock_timedrdlock, (pthread_rwlock_t * lock, const timespec* end), lock, end)
RECANT_LOCK_CALL(take, pthread_rwlock_clockrdlock,
                 (pthread_rwlock_t * lock, clockid_t clock, const timespec* end), lock, clock, end)
RECANT_LOCK_CALL(take, pthread_rwlock_wrlock, (pthread_rwlock_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_rwlock_trywrlock, (pthread_rwlock_t * lock), lock)
RECANT_LOCK_CALL(take, pthread_rwlock_timedwrlock, (pthread_rwlock_t * lock, const timespec* end), lock, end)
RECANT_LOCK_CALL(take, pthread_rwlock_clockwrlock,
                 (pthread_rwlock_t * lock, clockid_t clock, const timespec* end), lock, clock, end)
RECANT_LOCK_CALL(release, pthread_rwlock_unlock, (pthread_rwlock_t * lock), lock)

// A semaphore has no holder, so it only settles.
#define RECANT_SEMAPHORE_CALL(name, parameters, is_noexcept, ...)                \
  extern "C" int name parameters noexcept(is_noexcept) {                         \
    static constinit recant::interpose::Next<int parameters> next(#name);        \
    recant::interpose::before_semaphore(semaphore, __builtin_return_address(0)); \
    return (*next)(__VA_ARGS__);                                                 \
  }

RECANT_SEMAPHORE_CALL(sem_wait, (sem_t * semaphore), false, semaphore)
RECANT_SEMAPHORE_CALL(sem_trywait, (sem_t * semaphore), true, semaphore)
RECANT_SEMAPHORE_CALL(sem_timedwait, (sem_t * semaphore, const timespec* end), false, semaphore, end)
RECANT_SEMAPHORE_CALL(sem_post, (sem_t * semaphore), true, semaphore)

void recant::rt::enter_library(Site site) noexcept {
  if (runtime::Actor* const actor = runtime::running_actor()) actor->library_call = site;
}

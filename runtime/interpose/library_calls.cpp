// Fails an actor whose call into a shared library takes a lock or starts a thread. Only a program whose
// actors call such a library refers to this file, so no other pays for it.
#include <pthread.h>

#include <recant/rt/prelude.hpp>
#include <utility>

#include "interpose/imports.hpp"

namespace recant {
namespace {

/// The last line on this thread that called a library. It has no file if the user allows that line.
thread_local Site last_call;

void forbid(const char* problem) {
  if (last_call.file != nullptr && rt::in_actor_code())
    rt::forbid_in_actor(std::exchange(last_call, {}), problem);
}

template <class Lock, int (*Take)(Lock*)>
int take_lock(Lock* lock) {
  forbid(
      "actor code takes a lock in a compiled library, and a rollback can neither release it nor undo what it "
      "protects; do this in outside(), or in on_commit() if it should wait until it is final");
  return Take(lock);
}

int start_thread(pthread_t* thread, const pthread_attr_t* attributes, void* (*body)(void*), void* argument) {
  forbid(
      "actor code starts a thread in a compiled library, which a rollback cannot stop; do this in outside() "
      "or "
      "on_commit()");
  return pthread_create(thread, attributes, body, argument);
}

template <class Function>
void* address_of(Function* function) {
  return reinterpret_cast<void*>(function);
}

[[gnu::constructor]] void watch_libraries() {
  const interpose::Redirection redirections[] = {
      {"pthread_mutex_lock", address_of(take_lock<pthread_mutex_t, pthread_mutex_lock>)},
      {"pthread_mutex_trylock", address_of(take_lock<pthread_mutex_t, pthread_mutex_trylock>)},
      {"pthread_rwlock_rdlock", address_of(take_lock<pthread_rwlock_t, pthread_rwlock_rdlock>)},
      {"pthread_rwlock_wrlock", address_of(take_lock<pthread_rwlock_t, pthread_rwlock_wrlock>)},
      {"pthread_create", address_of(start_thread)}};
  interpose::redirect_imports(redirections);
}

}  // namespace

void rt::enter_library(Site site) noexcept { last_call = site; }

}  // namespace recant

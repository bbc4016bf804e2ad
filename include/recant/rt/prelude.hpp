// The first line of every rewritten file includes this. It includes no standard header, so that the user's
// own configuration macros still come first.
#pragma once

#ifndef RECANT_INSTRUMENTED
#define RECANT_INSTRUMENTED 1
#endif

#include <recant/site.hpp>

#ifdef RECANT_MPI
#include <recant/mpi/marks.hpp>
#endif

/// The site of a rewritten call, whose members (rt/calls.hpp) are the history-recording forms of the API.
#define RECANT_HERE (::recant::rt::At(__FILE__, __LINE__))

/// The site alone, for files that do not include <recant/actor.hpp>.
#define RECANT_SITE (::recant::Site{__FILE__, __LINE__})

extern "C" {
/// Raised on a worker thread whose actor has run for a whole time slice.
[[gnu::visibility("default"), gnu::tls_model("initial-exec")]] extern __thread unsigned char recant_attention;
}

#pragma GCC visibility push(default)
namespace recant::rt {

[[gnu::cold]] void attend();
bool attention_raised() noexcept;

/// The monitor hook: lets a busy actor take notifications and give way to others. It does nothing in process
/// code and in constant evaluation. It throws only to unwind an actor that `stop` has been called on.
[[gnu::always_inline]] constexpr void hook() {
  if (__builtin_is_constant_evaluated()) return;
#if defined(__x86_64__)
  // An actor may move to another thread, so the compiler must not keep the flag's address. Its offset from
  // the thread pointer is the same in every thread, and may be kept.
  long offset = 0;
  bool raised = false;
  asm("{movq recant_attention@gottpoff(%%rip), %0|mov %0, QWORD PTR recant_attention@gottpoff[rip]}"
      : "=r"(offset));
  asm volatile("{cmpb $0, %%fs:(%1)|cmp BYTE PTR fs:[%1], 0}" : "=@ccne"(raised) : "r"(offset));
#else
  const bool raised = attention_raised();
#endif
  if (__builtin_expect(raised, false)) attend();
}

/// The run-time checks for lines that an actor may or may not reach. In process code they do nothing. In
/// actor code the first fails the actor with "FILE:LINE: problem", and the second warns once for each site.
void forbid_in_actor(Site site, const char* problem);
void warn_in_actor(Site site, const char* problem) noexcept;

/// Precedes a line that takes a lock, starts a thread or calls compiled code. If the runtime refuses what
/// that does, the actor fails with this site. An empty site allows it.
void enter_library(Site site) noexcept;

/// `resource` is a `std::pmr::memory_resource` that is about to be handed to a library.
void before_resource_use(Site site, void* resource);

template <class Resource, class Pointer>
Pointer&& resource(Site site, Pointer&& pointer) {
  if constexpr (requires(Resource* base) { base = pointer; }) {
    Resource* const base = pointer;
    before_resource_use(site, base);
  }
  return static_cast<Pointer&&>(pointer);
}

/// True in an actor, but not in `outside`, `on_commit` or the initialiser of a static.
bool in_actor_code() noexcept;

/// True if `address` is on the stack or in the heap of the running actor, so that a rollback restores it.
bool is_actor_state(const volatile void* address) noexcept;

}  // namespace recant::rt
#pragma GCC visibility pop

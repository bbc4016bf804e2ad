// The initialisers of a library that an actor loads fill that library's globals, so they run as process code.
#include <dlfcn.h>

#include <cstring>
#include <recant/rt/prelude.hpp>

#include "actor/actor.hpp"
#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

constinit Next<void*(const char*, int)> next_dlopen("dlopen");

/// The loader looks for a file from where its caller lies, and would take this object for the caller.
bool may_load_from_here(const char* file, const void* caller) {
  const bool is_plain_path =
      file != nullptr && std::strchr(file, '/') != nullptr && std::strchr(file, '$') == nullptr;
  return is_plain_path || object_holding(caller) == object_holding(&next_dlopen);
}

[[gnu::noinline]] void* load_as_process(const char* file, int mode) {
  const runtime::ProgramCode program;
  return (*next_dlopen)(file, mode);
}

}  // namespace

// Any other call must be a jump, which leaves the caller's return address in place. Clang makes none out of a
// noexcept function, which is how <dlfcn.h> declares this one.
void* replaced_dlopen(const char* file, int mode) asm("dlopen");
#ifndef __clang__
[[gnu::optimize("O2", "optimize-sibling-calls")]]
#endif
void* replaced_dlopen(const char* file, int mode) {
  if (rt::in_actor_code() && may_load_from_here(file, __builtin_return_address(0)))
    return load_as_process(file, mode);
  auto* const next = *next_dlopen;
#ifdef __clang__
  [[clang::musttail]]
#endif
  return next(file, mode);
}

}  // namespace recant::interpose

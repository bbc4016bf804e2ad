// A sanitizer allocates and maps memory while it starts, when the code that it checks cannot run yet. So a
// runtime that is built with one leaves those calls to it, until the program's initialisers begin.
#pragma once

#include <sys/types.h>

#include "base/sanitizers.hpp"

#ifdef RECANT_SANITIZED

extern "C" {
void* __interceptor_malloc(size_t size);
void* __interceptor_calloc(size_t count, size_t size);
void __interceptor_free(void* block);
void* __interceptor_mmap(void* wish, size_t size, int protection, int flags, int file, off_t offset);
}

namespace recant::interpose {

inline constinit bool is_sanitizer_ready = false;
[[gnu::constructor(101)]] inline void note_sanitizer_ready() { is_sanitizer_ready = true; }

}  // namespace recant::interpose

/// The first statement of a `RECANT_UNCHECKED` replacement.
#define RECANT_UNTIL_READY(call) \
  if (!::recant::interpose::is_sanitizer_ready) return call

#else
#define RECANT_UNTIL_READY(call) static_cast<void>(0)
#endif

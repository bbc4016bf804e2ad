#pragma once

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace recant {

/// It goes round stderr, which may be holding an actor's output.
[[noreturn, gnu::cold]] inline void assertion_failed(const char* file, int line, const char* condition) {
  char text[512];
  const int size = std::snprintf(text, sizeof text, "recant: internal error at %.150s:%d: %.300s\n", file,
                                 line, condition);
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text, static_cast<std::size_t>(size));
  std::abort();
}

}  // namespace recant

/// States an invariant or a precondition of Recant's own code. It is never for what a user can get wrong.
#ifdef RECANT_ASSERTIONS
#define RECANT_ASSERT(condition) \
  ((condition) ? void() : ::recant::assertion_failed(__FILE__, __LINE__, #condition))
#define RECANT_UNREACHABLE() ::recant::assertion_failed(__FILE__, __LINE__, "unreachable")
#else
#define RECANT_UNREACHABLE() __builtin_unreachable()
#define RECANT_ASSERT(condition) static_cast<void>(sizeof((condition) ? 1 : 0))
#endif

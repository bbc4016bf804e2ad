// Default arguments for member functions, whose calls the rewriter leaves as they are.
#pragma once

#include <recant/detail/type.hpp>
#include <recant/site.hpp>

namespace recant::detail {

#ifdef RECANT_INSTRUMENTED
inline constexpr Crossing callers_crossing = Crossing::copy;
constexpr Site callers_site(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  return {file, line};
}
#else
inline constexpr Crossing callers_crossing = Crossing::move;
constexpr Site callers_site() { return {}; }
#endif

}  // namespace recant::detail

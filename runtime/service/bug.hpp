// A fault in actor code, from the moment that it is found until it has been rolled back.
#pragma once

#include <array>
#include <cstddef>
#include <recant/site.hpp>
#include <span>
#include <type_traits>

namespace recant::runtime {

/// It owns no memory, because it is made in a signal handler, and kept in frames that a rollback replaces.
struct Bug {
  const char* cause = nullptr;      ///< Such as "division by zero".
  const char* condition = nullptr;  ///< Of an assertion.
  Site site{};                      ///< Of an assertion in the user's source.
  bool is_overflow = false;

  std::array<const void*, 24> instructions{};  ///< Where it struck, and then the callers; each once.
  std::size_t depth = 0;

  [[nodiscard]] std::span<const void* const> backtrace() const { return {instructions.data(), depth}; }
};
static_assert(std::is_trivially_copyable_v<Bug>);

/// Rolls back the running actor's innermost `Transaction`, or fails that actor. Called as process code, at
/// the top of the actor's stack: the frames that were there are lost.
[[noreturn]] void recover_from(const Bug& bug);

}  // namespace recant::runtime

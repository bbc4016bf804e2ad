#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace recant::runtime {

struct Settings {
  std::optional<unsigned> threads;
  std::optional<std::uint64_t> seed;
  std::optional<std::size_t> stack_bytes;
  unsigned inject_percent = 0;
  bool spread = false;
  std::optional<bool> check_pointers;  ///< At every rollback, or at none. If unset, as time allows.
  bool check_writes = false;

  /// Reads the RECANT_ variables. Throws std::invalid_argument with a message for the user.
  static Settings from_environment();
};

}  // namespace recant::runtime

#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace recant::runtime {

struct SystemCall {
  enum class Kind : std::uint8_t {
    effect,         ///< Also any call that is not known.
    harmless,       ///< It changes nothing but the caller's memory, or is how the process dies.
    opens_private,  ///< Harmless, and gives a descriptor that nobody else has.
    closes_private,
    writes,  ///< `write` or `writev`, which may be to standard output.
    sets_mask,
    asks_name_cache,  ///< The C library tries that first, and does without it.
    ends_process,
  };

  long number;
  std::array<long, 6> arguments;

  template <class T>
  [[nodiscard]] T* pointer(std::size_t index) const {
    return reinterpret_cast<T*>(arguments[index]);
  }
  [[nodiscard]] int descriptor() const { return static_cast<int>(arguments[0]); }

  /// `private_files` are the descriptors from the caller's `opens_private` calls.
  [[nodiscard]] Kind kind(std::span<const int> private_files) const;
};

}  // namespace recant::runtime

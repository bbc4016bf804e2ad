// What the writer and the reader of JSON must agree on.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>
#include <string>
#include <string_view>

namespace recant::durable {

/// Both recurse, on an actor's stack.
inline constexpr std::size_t deepest = 500;

inline constexpr std::string_view escaped_bytes = "\"\\\b\f\n\r\t/";
inline constexpr std::string_view escape_letters = "\"\\bfnrt/";

/// The rest of an x87 number is padding.
template <class Real>
inline constexpr std::size_t bytes_of_real = std::numeric_limits<Real>::digits == 64 ? 10 : sizeof(Real);

/// The most significant byte comes first.
template <class Real>
std::string bits_of(Real value) {
  static_assert(std::endian::native == std::endian::little);
  std::string bytes(reinterpret_cast<const char*>(&value), bytes_of_real<Real>);
  std::ranges::reverse(bytes);
  return bytes;
}

}  // namespace recant::durable

#pragma once

#include <cstddef>

namespace recant::protocol {

/// Begins to fetch memory that will soon be written. Any address will do, even one that is not mapped.
inline void prefetch(const void* begin, std::size_t size = 1) {
  constexpr std::size_t line = 64;
#pragma GCC unroll 8
  for (std::size_t offset = 0; offset < size; offset += line) {
    __builtin_prefetch(static_cast<const std::byte*>(begin) + offset, 1);
    // GCC takes a function that only prefetches for one without effect, and drops its calls.
    asm volatile("");
  }
}

}  // namespace recant::protocol

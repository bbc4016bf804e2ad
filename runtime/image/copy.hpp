#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/sanitizers.hpp"

namespace recant::image {

/// Copies whole words of a stack or a heap. AddressSanitizer checks `memcpy`, and would object to the red
/// zones.
__attribute__((no_sanitize("address"))) inline void copy_raw(std::byte* to, const std::byte* from,
                                                             std::size_t size) {
  if (!runtime::under_asan()) [[likely]] {
    std::memcpy(to, from, size);
    return;
  }
  using Word [[gnu::may_alias]] = std::uintptr_t;
  for (std::size_t offset = 0; offset < size; offset += sizeof(Word)) {
    *reinterpret_cast<volatile Word*>(to + offset) = *reinterpret_cast<const volatile Word*>(from + offset);
  }
}

}  // namespace recant::image

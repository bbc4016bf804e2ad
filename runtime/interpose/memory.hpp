// Decides whose memory an allocation is. It belongs to whoever runs, however the caller was linked:
//
// - Actor code, and a thread that it has started, allocate from the actor's heap.
// - The C library, called by actor code, gets a loan (image/loans.hpp). The loader never does.
// - Process code allocates from the next definition of `malloc`: the C library's, a sanitizer's, or a
//   preloaded one.
//
// A block is freed and resized by its address, whoever does that.
#pragma once

#include <cstddef>

namespace recant::interpose {

inline constexpr std::size_t default_alignment = alignof(std::max_align_t);

struct Wanted {
  std::size_t size;
  std::size_t alignment = default_alignment;  ///< A power of two.
  const void* caller = nullptr;               ///< Null if it is not the C library.
  bool zeroed = false;
};

/// These return null if memory has run out.
void* allocate(Wanted wanted) noexcept;
void* reallocate(void* block, std::size_t size) noexcept;

void deallocate(void* block) noexcept;
std::size_t usable_size(void* block) noexcept;

}  // namespace recant::interpose

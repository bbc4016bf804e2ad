// The memory that actors' heaps are made of. It is mapped apart from the process heap and never handed back
// to it, so an address alone says whether a block is an actor's.
#pragma once

#include <cstddef>
#include <span>

#include "base/assert.hpp"

namespace recant::image {

using Chunk = std::span<std::byte>;

inline constexpr std::size_t smallest_chunk = 2048;

/// Returns at least `bytes`, or an empty chunk if memory has run out. Chunks of a page or more are
/// page-aligned.
Chunk acquire_chunk(std::size_t bytes) noexcept;
void release_chunk(Chunk chunk) noexcept;

bool is_chunk_memory(const void* address) noexcept;

}  // namespace recant::image

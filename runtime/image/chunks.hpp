// The memory that actors' heaps are made of. It is mapped apart from the process heap and never handed back
// to it, so an address alone says whether a block is an actor's.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>

#include "base/assert.hpp"

namespace recant::image {

using Chunk = std::span<std::byte>;

inline constexpr std::size_t smallest_chunk = 2048;

/// Returns at least `bytes`, or an empty chunk if memory has run out. Chunks of a page or more are
/// page-aligned.
Chunk acquire_chunk(std::size_t bytes) noexcept;
void release_chunk(Chunk chunk) noexcept;

/// Maps the pages of `part` for reading. One call is far quicker than a fault for each.
void populate(Chunk part) noexcept;

bool is_chunk_memory(const void* address) noexcept;

/// The place in `blocks`, which are in order, of the one that holds `address`.
inline std::optional<std::size_t> find_block(std::span<const Chunk> blocks, const void* address) {
  const auto after = std::ranges::upper_bound(blocks, address, std::less(), &Chunk::data);
  if (after == blocks.begin() || address >= after[-1].data() + after[-1].size()) return std::nullopt;
  return after - 1 - blocks.begin();
}

}  // namespace recant::image

// The blocks of an actor's heap, with boundary tags and segregated free lists. All of this state lies inside
// the heap itself, so that restoring the heap's bytes restores the allocator too.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace recant::image {

/// A header word, then the payload, which is aligned. A free block keeps its links there, and its size in its
/// last word. No two free blocks are neighbours.
struct Block {
  static constexpr std::size_t alignment = 16;
  static constexpr std::size_t header_bytes = sizeof(std::size_t);
  static constexpr std::size_t smallest = 32;
  static constexpr std::size_t is_free = 1;
  static constexpr std::size_t follows_free = 2;

  std::size_t header;
  Block* next;
  Block* previous;

  [[nodiscard]] static Block* at(void* address) { return static_cast<Block*>(address); }
  [[nodiscard]] static Block* of(void* payload) {
    return at(static_cast<std::byte*>(payload) - header_bytes);
  }
  [[nodiscard]] std::byte* bytes() { return reinterpret_cast<std::byte*>(this); }
  [[nodiscard]] std::byte* payload() { return bytes() + header_bytes; }
  [[nodiscard]] std::size_t size() const { return header & -alignment; }
  [[nodiscard]] bool has(std::size_t flag) const { return (header & flag) != 0; }
  [[nodiscard]] Block* after() { return at(bytes() + size()); }
  /// Only if it `follows_free`.
  [[nodiscard]] Block* before() { return at(bytes() - reinterpret_cast<std::size_t*>(this)[-1]); }
  /// Its header, if it were in use and of that size.
  [[nodiscard]] std::size_t header_for(std::size_t size) const { return size | (header & follows_free); }
};

/// Each write to a block goes through a `Store` (barrier.hpp). The lists' heads are never protected.
class FreeLists {
 public:
  /// Makes `size` bytes at `block` a free block. Its neighbours are in use.
  template <class Store>
  void add(Block* block, std::size_t size, Store store) {
    const std::size_t list = list_for(size);
    Block* const next = heads_[list];
    Block* const after = Block::at(block->bytes() + size);
    store(*block, {size | Block::is_free, next, nullptr});
    store(reinterpret_cast<std::size_t*>(after)[-1], size);
    store(after->header, after->header | Block::follows_free);
    if (next != nullptr) store(next->previous, block);
    bytes_ += size;
    heads_[list] = block;
    occupied_ |= std::uint64_t{1} << list;
  }

  template <class Store>
  void remove(Block* block, Store store) {
    bytes_ -= block->size();
    if (block->next != nullptr) store(block->next->previous, block->previous);
    if (block->previous != nullptr) return store(block->previous->next, block->next);
    const std::size_t list = list_for(block->size());
    heads_[list] = block->next;
    if (block->next == nullptr) occupied_ &= ~(std::uint64_t{1} << list);
  }

  /// A free block of at least `size` bytes, or null.
  [[nodiscard]] Block* find(std::size_t size) const {
    const std::size_t list = list_for(size);
    Block* candidate = heads_[list];
    for (int tries = 0; candidate != nullptr && tries < most_tries; ++tries, candidate = candidate->next) {
      if (candidate->size() >= size) return candidate;
    }
    const std::uint64_t larger = occupied_ >> list >> 1U;
    return larger != 0 ? heads_[list + 1 + static_cast<std::size_t>(std::countr_zero(larger))] : nullptr;
  }

  /// Of all free blocks.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr std::size_t lists = 48;
  static constexpr std::size_t exact_below = 256;
  static constexpr int most_tries = 16;

  /// One list for each small size, then one for each power of two.
  static std::size_t list_for(std::size_t size) {
    if (size < exact_below) return size / Block::alignment;
    const std::size_t list = exact_below / Block::alignment - 1 + std::bit_width(size / exact_below);
    return list < lists ? list : lists - 1;
  }

  std::size_t bytes_ = 0;
  std::uint64_t occupied_ = 0;
  std::array<Block*, lists> heads_{};
};

}  // namespace recant::image

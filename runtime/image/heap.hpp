#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "image/barrier.hpp"
#include "image/chunks.hpp"
#include "image/free_lists.hpp"

namespace recant::image {

/// One actor's heap: chunks of growing size, of which the first begins with the allocator's own state.
/// Everything in the last chunk from `top` on is unused, so an image leaves it out.
class Heap {
 public:
  Heap() = default;
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap() { reset(); }

  /// Returns null if there is no room; then `grow`, and try again.
  void* allocate(std::size_t bytes, std::size_t alignment) noexcept;
  /// Adds a chunk with room for such an allocation. Call it as process code. Returns false if memory has run
  /// out.
  bool grow(std::size_t bytes, std::size_t alignment) noexcept;
  /// Returns false if the block is not in use.
  [[nodiscard]] bool free(void* payload) noexcept;
  static std::size_t usable_size(void* payload) noexcept;

  /// While there is one, the allocator writes through it, and prefers memory that is not protected: no
  /// barrier can reach the stores of a constructor.
  void set_barrier(Barrier* barrier) { barrier_ = barrier; }
  [[nodiscard]] Barrier* barrier() const { return barrier_; }

  [[nodiscard]] bool contains(const void* address) const noexcept;
  /// False for the start of a chunk, to which the runtime's own globals point.
  [[nodiscard]] bool may_hold_block_at(const void* address) const;
  /// The payloads of the blocks in use, in the order of their addresses. It walks the heap.
  [[nodiscard]] std::vector<Chunk> blocks() const;
  [[nodiscard]] bool has_blocks() const { return !chunks_.empty() && state().blocks > 0; }
  [[nodiscard]] std::span<const Chunk> chunks() const { return chunks_; }
  /// The part of a chunk that may hold anything.
  [[nodiscard]] Chunk used(std::size_t index) const;

  /// True if the last chunk holds no block, and is not needed to keep new blocks off protected pages.
  [[nodiscard]] bool has_spare_chunk() const;
  void drop_spare_chunk();
  /// Releases the later chunks. The caller then restores the bytes of the others, from when there were
  /// `count`.
  void keep_chunks(std::size_t count);

  /// Empties the heap. If blocks are still in use its memory is never reused: process code may point there.
  void reset();

 private:
  struct State {
    FreeLists free;
    std::byte* top;
    std::byte*
        end;  ///< Of the last chunk's blocks. A header that is never free stands there once it is full.
    std::size_t blocks;
  };

  [[nodiscard]] State& state() const { return *reinterpret_cast<State*>(chunks_.front().data()); }
  [[nodiscard]] std::byte* first_block(std::size_t index) const;
  template <class Store>
  void* allocate(std::size_t bytes, std::size_t alignment, Store store) noexcept;
  void* allocate_through_barrier(std::size_t bytes, std::size_t alignment) noexcept;
  [[nodiscard]] bool is_worth_reusing(const Block& block, std::size_t size) const noexcept;
  [[nodiscard]] bool has_much_unused() const noexcept;
  template <class Store>
  Block* take(std::size_t size, Store store) noexcept;
  template <class Store>
  Block* align(Block* block, std::size_t alignment, Store store) noexcept;
  template <class Store>
  void give_back(Block* block, Store store) noexcept;
  void give_back_through_barrier(Block* block) noexcept;

  std::vector<Chunk> chunks_;
  Barrier* barrier_ = nullptr;
};

}  // namespace recant::image

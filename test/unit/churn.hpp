#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <random>
#include <vector>

#include "image/heap.hpp"

namespace recant::image {

/// The blocks that a heap should hold. Each is filled with one byte, so an overlap or a lost write shows.
class Churn {
 public:
  explicit Churn(Heap& heap) : heap_(&heap) {}

  /// Allocates, frees or rewrites one block.
  void step(std::mt19937& random, unsigned largest_bits) {
    const auto choice = random() % 5;
    if (blocks_.empty() || (choice < 2 && blocks_.size() < 300)) return allocate(random, largest_bits);
    std::swap(blocks_[random() % blocks_.size()], blocks_.back());
    if (choice == 2) return fill(blocks_.back(), random);
    free_last();
  }

  void free_all() {
    while (!blocks_.empty()) free_last();
  }

  [[nodiscard]] bool is_intact() const { return std::ranges::all_of(blocks_, &Filled::is_intact); }

 private:
  struct Filled {
    char* bytes;
    std::size_t size;
    char filling;

    [[nodiscard]] bool is_intact() const {
      return size == 0 || (bytes[0] == filling && std::memcmp(bytes, bytes + 1, size - 1) == 0);
    }
  };

  static void fill(Filled& block, std::mt19937& random) {
    block.filling = static_cast<char>(random());
    std::memset(block.bytes, block.filling, block.size);
  }

  void allocate(std::mt19937& random, unsigned largest_bits) {
    const std::size_t size = random() % (std::size_t{2} << random() % largest_bits);
    const std::size_t alignment = random() % 8 == 0 ? std::size_t{32} << random() % 8 : 16;
    void* bytes = nullptr;
    while ((bytes = heap_->allocate(size, alignment)) == nullptr) ASSERT_TRUE(heap_->grow(size, alignment));
    EXPECT_EQ(0U, reinterpret_cast<std::uintptr_t>(bytes) % alignment);
    EXPECT_TRUE(heap_->contains(bytes) && is_chunk_memory(bytes));
    fill(blocks_.emplace_back(Filled{static_cast<char*>(bytes), size, 0}), random);
  }

  void free_last() {
    EXPECT_TRUE(blocks_.back().is_intact());
    EXPECT_TRUE(heap_->free(blocks_.back().bytes));
    blocks_.pop_back();
  }

  Heap* heap_;
  std::vector<Filled> blocks_;
};

}  // namespace recant::image

#include "image/heap.hpp"

#include <gtest/gtest.h>

#include "churn.hpp"

namespace recant::image {
namespace {

TEST(Heap, KeepsBlocksApartAndShrinksBackToOneChunk) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    std::mt19937 random(seed);
    Heap heap;
    Churn churn(heap);
    for (int step = 0; step < 5000; ++step) churn.step(random, seed);
    EXPECT_TRUE(churn.is_intact()) << seed;
    churn.free_all();
    while (heap.has_spare_chunk()) heap.drop_spare_chunk();
    ASSERT_EQ(1U, heap.chunks().size()) << seed;
    EXPECT_LT(heap.used(0).size(), 512U) << seed;
  }
}

TEST(Heap, NoticesASecondFree) {
  Heap heap;
  ASSERT_TRUE(heap.grow(8, 16));
  void* const block = heap.allocate(8, 16);
  EXPECT_TRUE(heap.free(block));
  EXPECT_FALSE(heap.free(block));
}

TEST(Heap, NeverReusesMemoryThatIsStillInUse) {
  Heap heap;
  ASSERT_TRUE(heap.grow(8, 16));
  void* const leaked = heap.allocate(8, 16);
  heap.reset();
  ASSERT_TRUE(heap.grow(8, 16));
  EXPECT_FALSE(heap.contains(leaked));
}

TEST(Heap, RefusesAbsurdSizes) {
  Heap heap;
  ASSERT_TRUE(heap.grow(8, 16));
  EXPECT_EQ(nullptr, heap.allocate(SIZE_MAX, 16));
  EXPECT_FALSE(heap.grow(SIZE_MAX - 8, 16));
  EXPECT_FALSE(is_chunk_memory(&heap));
}

}  // namespace
}  // namespace recant::image

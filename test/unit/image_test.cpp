#include "image/image.hpp"

#include <gtest/gtest.h>

#include <list>
#include <recant/actor.hpp>
#include <recant/rt/calls.hpp>

#include "churn.hpp"
#include "recovery/recovery.hpp"

namespace recant::image {
namespace {

/// Takes, discards and restores images in any order, and compares the heap with what it held then.
void exercise(Heap& heap, Images& images, unsigned seed) {
  struct Saved {
    Image image;
    Churn expected;
  };
  std::mt19937 random(seed);
  Churn churn(heap);
  std::list<Saved> saved;
  for (int step = 0; step < 1500; ++step) {
    churn.step(random, 8 + seed);
    const auto choice = random() % 40;
    if (choice < 3) images.save(saved.emplace_back(Image(), churn).image, {});
    if (choice == 3 && random() % 4 == 0) images.open_heap();
    if (choice < 4 || choice > 6 || saved.empty()) continue;

    const auto chosen = std::next(saved.begin(), static_cast<long>(random() % saved.size()));
    if (choice == 4) {
      for (; &saved.back() != &*chosen; saved.pop_back()) images.discard(saved.back().image);
      images.restore_newest();
      churn = chosen->expected;
      ASSERT_TRUE(churn.is_intact()) << "seed " << seed << ", step " << step;
    }
    images.discard(chosen->image);
    saved.erase(chosen);
  }
  for (Saved& left : saved) images.discard(left.image);
  churn.free_all();
}

TEST(Images, RestoreSmallAndTrackedChunks) {
  for (unsigned seed = 1; seed <= 14; ++seed) {
    // Write faults are resolved for the running actor's heap only, so the test borrows that.
    const int status = RECANT_HERE.run([seed] {
      const runtime::ProcessCode process;
      auto& recovery = runtime::ActorRecovery::of(*process.caller());
      exercise(recovery.heap(), recovery.memory().images(), seed);
    });
    EXPECT_EQ(0, status);
  }
}

}  // namespace
}  // namespace recant::image

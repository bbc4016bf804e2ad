#include "scheduler/sharing.hpp"

#include <gtest/gtest.h>

namespace recant::runtime {
namespace {

/// How many of the ticks the actors spend spread, if they send that many messages either way.
int ticks_spread(Sharing& sharing, std::uint64_t spread, std::uint64_t gathered, int ticks = 10'000) {
  int count = 0;
  for (int tick = 0; tick < ticks; ++tick) {
    count += sharing.is_on() ? 1 : 0;
    sharing.tick(sharing.is_on() ? Traffic{spread, spread, spread / 2} : Traffic{gathered, gathered, 0});
  }
  return count;
}

TEST(Sharing, KeepsToTheFasterWayAndFollowsAChange) {
  Sharing sharing(false);
  EXPECT_LT(ticks_spread(sharing, 3000, 9000), 50);
  EXPECT_GT(ticks_spread(sharing, 1800, 1000), 8900);
  EXPECT_GT(ticks_spread(sharing, 1800, 1000), 9950);
  EXPECT_LT(ticks_spread(sharing, 3000, 9000), 1100);
}

TEST(Sharing, LeavesActorsAloneThatSeldomCross) {
  Sharing sharing(false);
  EXPECT_EQ(10'000, ticks_spread(sharing, 2 * Traffic::heavy - 1, 9000));
}

TEST(Sharing, SpreadsActorsAgainWhenTheyCalmDown) {
  Sharing sharing(false);
  ticks_spread(sharing, 3000, 9000, 500);
  ASSERT_FALSE(sharing.is_on());
  EXPECT_EQ(8, ticks_spread(sharing, 10, 10, 10));
}

TEST(Sharing, NeverGathersActorsThatMustStaySpread) {
  Sharing sharing(true);
  EXPECT_EQ(10'000, ticks_spread(sharing, 3000, 9000));
}

}  // namespace
}  // namespace recant::runtime

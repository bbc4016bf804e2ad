#include "scheduler/sharing.hpp"

#include <gtest/gtest.h>

namespace recant::runtime {
namespace {

constexpr Traffic calm{Traffic::heavy - 1, 0};
constexpr Traffic local_talk{Traffic::heavy, 0};
constexpr Traffic cross_talk{Traffic::heavy, Traffic::heavy};

int ticks_until_on(Sharing& sharing, Traffic traffic) {
  int ticks = 0;
  for (; !sharing.is_on() && ticks < 10'000; ++ticks) sharing.tick(traffic);
  return ticks;
}

TEST(Sharing, StopsOnlyForTalkBetweenWorkersAndResumesWhenItIsCalm) {
  Sharing sharing(false);
  sharing.tick(local_talk);
  EXPECT_TRUE(sharing.is_on());
  sharing.tick(cross_talk);
  EXPECT_EQ(3, ticks_until_on(sharing, calm));
}

TEST(Sharing, TriesAgainEverMoreRarelyUpToALimit) {
  Sharing sharing(false);
  for (const int expected : {32, 128, 512, 1024, 1024}) {
    sharing.tick(cross_talk);
    EXPECT_EQ(expected, ticks_until_on(sharing, local_talk));
  }
}

TEST(Sharing, NeverStopsIfActorsMustStaySpread) {
  Sharing sharing(true);
  sharing.tick(cross_talk);
  EXPECT_TRUE(sharing.is_on());
}

}  // namespace
}  // namespace recant::runtime

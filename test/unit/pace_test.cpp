#include "scheduler/pace.hpp"

#include <gtest/gtest.h>

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;

Instant interval_after(Instant quiet, Pace::Need need) {
  Pace pace;
  pace.adapt(Pace::Need::prompt, 1h);
  pace.adapt(need, 1h + quiet);
  return pace.interval();
}

TEST(Pace, SlowsWithTheQuietTime) {
  EXPECT_EQ(1ms, interval_after(2ms, Pace::Need::none));
  EXPECT_EQ(3ms, interval_after(24ms, Pace::Need::none));
  EXPECT_EQ(16ms, interval_after(1h, Pace::Need::none));
}

TEST(Pace, StaysBriskerForActorsThatCompute) { EXPECT_EQ(4ms, interval_after(1h, Pace::Need::fairness)); }

TEST(Pace, RecoversAtOnce) {
  Pace pace;
  pace.adapt(Pace::Need::none, 1h);
  pace.adapt(Pace::Need::prompt, 2h);
  EXPECT_EQ(1ms, pace.interval());
}

}  // namespace
}  // namespace recant::runtime

#include "recovery/overlap.hpp"

#include <gtest/gtest.h>

namespace recant::runtime {
namespace {

TEST(Overlap, TwoDelayedCommitsOrALongHistoryAreTooMuch) {
  const Overlap overlap;
  EXPECT_FALSE(overlap.is_too_much({.delayed_commits = 1, .history = 255}));
  EXPECT_TRUE(overlap.is_too_much({.delayed_commits = 2, .history = 3}));
  EXPECT_TRUE(overlap.is_too_much({.delayed_commits = 0, .history = 256}));
}

TEST(Overlap, APauseThatDidNotHelpDoublesOnlyTheAllowanceThatWasReached) {
  Overlap overlap;
  overlap.after_pause({.delayed_commits = 3, .history = 10});
  EXPECT_FALSE(overlap.is_too_much({.delayed_commits = 5, .history = 255}));
  EXPECT_TRUE(overlap.is_too_much({.delayed_commits = 6, .history = 10}));
  EXPECT_TRUE(overlap.is_too_much({.delayed_commits = 0, .history = 256}));
}

TEST(Overlap, PausesThatHelpHalveTheAllowanceDownToWhereItBegan) {
  Overlap overlap;
  overlap.after_pause({.delayed_commits = 4, .history = 10});
  for (const std::size_t limit : {4, 2, 2}) {
    overlap.after_pause({});
    EXPECT_FALSE(overlap.is_too_much({.delayed_commits = limit - 1, .history = 10}));
    EXPECT_TRUE(overlap.is_too_much({.delayed_commits = limit, .history = 10}));
  }
}

}  // namespace
}  // namespace recant::runtime

// The production protocol holds on every run that is tried.
#include <gtest/gtest.h>

#include <iostream>

#include "campaign.hpp"
#include "named.hpp"
#include "search.hpp"

namespace explorer {
namespace {

class Named : public testing::TestWithParam<named::Program> {};

TEST_P(Named, HoldsOnEveryInterleaving) {
  const Scenario scenario(GetParam().text);
  for (const Placement placement : placements) {
    const Result result = explore(scenario, {placement}, 1'000'000);
    EXPECT_TRUE(result.complete) << result.report;
  }
}

INSTANTIATE_TEST_SUITE_P(Protocol, Named, testing::ValuesIn(named::all), testing::PrintToStringParamName());

TEST(Protocol, ResolvesACycleThatWasReopenedTwice) {
  for (const Placement placement : placements) {
    EXPECT_EQ(sample(Scenario(named::cycle_reopened_twice.text), {placement}, 2000, 1).report, "");
  }
}

TEST(Protocol, ForcesManyTagsAtOnceIntoALongHistory) {
  std::string checks;
  for (int count = 0; count < 15; ++count) checks += "check t, ";
  const Scenario scenario("p: " + checks + "send q, " + checks + "send q, either t; q: recv, recv");
  const Result result = explore(scenario, {}, 100'000);
  EXPECT_TRUE(result.complete) << result.report;
}

TEST(Protocol, HoldsOnInterleavingsOfGeneratedPrograms) {
  const Tally tally = explore_generated({Family::plain}, 1, 6'000'000, 50'000);
  EXPECT_TRUE(tally.report.empty()) << tally.report;
  EXPECT_LT(tally.cut_short, tally.searches / 3) << "most programs should be small enough to cover whole";
  std::cout << tally.states << " states in " << tally.searches << " searches, " << tally.cut_short
            << " of them cut short\n";
}

TEST(Protocol, HoldsOnRandomRunsOfLargePrograms) {
  const Tally tally = sample_generated({Family::plain}, 1, 3'000'000);
  EXPECT_TRUE(tally.report.empty()) << tally.report;
}

class Tame : public testing::TestWithParam<named::Program> {};

TEST_P(Tame, EndsAndLetsNoOutsiderIn) {
  const Scenario scenario(GetParam().text);
  for (const Placement placement : placements) {
    const Result result =
        explore(scenario, {.placement = placement, .must_end = true, .is_tame = true}, 1'000'000);
    EXPECT_TRUE(result.complete) << result.report;
  }
}

INSTANTIATE_TEST_SUITE_P(Isolation, Tame, testing::ValuesIn(named::tame), testing::PrintToStringParamName());

TEST(Isolation, LetsInAMessageThatAHeldActorNeeds) {
  const Scenario scenario(named::needs_plain_message.text);
  for (const Placement placement : placements) {
    const Result result = explore(scenario, {.placement = placement, .must_end = true}, 100'000);
    EXPECT_TRUE(result.complete) << result.report;
  }
  EXPECT_TRUE(explore(scenario, {.is_tame = true}, 100'000).violation.starts_with("isolation:"));
}

TEST(Isolation, HoldsOnInterleavingsOfGeneratedPrograms) {
  const Tally tally = explore_generated({Family::isolated, Family::services}, 1, 5'000'000, 50'000);
  EXPECT_TRUE(tally.report.empty()) << tally.report;
  EXPECT_LT(tally.cut_short, tally.searches / 2) << "most programs should be small enough to cover whole";
}

TEST(Isolation, HoldsOnRandomRunsOfLargePrograms) {
  const Tally tally = sample_generated({Family::isolated, Family::services}, 1, 1'000'000);
  EXPECT_TRUE(tally.report.empty()) << tally.report;
}

TEST(Search, CountsEachStateOnce) {
  // A message is not sent yet, under way, in the mailbox or received, and the two pairs do not meet.
  const Scenario pairs("p: send q; q: recv; r: send s; s: recv");
  EXPECT_EQ(explore(pairs, {}, 100).states, 4 * 4);
  EXPECT_FALSE(explore(pairs, {}, 10).complete);
}

TEST(Scenario, RefusesMalformedText) {
  for (const char* text : {"", "p", "p: jump", "p: send", "p: send q", "p: commit t", "K: recv", "p: !"}) {
    EXPECT_THROW(Scenario{text}, std::invalid_argument) << text;
  }
}

}  // namespace
}  // namespace explorer

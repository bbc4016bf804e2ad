#include "actor/timers.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;
using Serials = std::vector<std::uint64_t>;

Timer timer(Instant deadline, std::uint64_t serial) { return {deadline, Pid::from_bits(1), serial, false}; }
Timer pause(Instant deadline, std::uint64_t serial) { return {deadline, Pid::from_bits(1), serial, true}; }

Serials expire(Timers& timers, Instant now, bool is_idle) {
  Serials rung;
  timers.expire(now, is_idle, [&](Owned<Envelope> alarm) { rung.push_back(alarm->serial); });
  return rung;
}

TEST(Timers, RingOnceEachInOrderOfDeadline) {
  Timers timers;
  for (const Timer& each : {timer(30ms, 1), timer(10ms, 2), timer(20ms, 3), timer(10ms, 4)}) timers.add(each);
  timers.remove(timer(20ms, 3));
  EXPECT_EQ(Serials(), expire(timers, 9ms, true));
  EXPECT_EQ(Serials({2, 4}), expire(timers, 29ms, false));
  EXPECT_EQ(30ms, timers.next_deadline());
  EXPECT_EQ(Serials({1}), expire(timers, 30ms, false));
  EXPECT_TRUE(timers.empty());
  EXPECT_EQ(never, timers.next_deadline());
}

TEST(Timers, APauseEndsEarlyOnlyIfNobodyCanMoveBeforeItsDeadline) {
  Timers timers;
  timers.add(pause(20ms, 1));
  timers.add(timer(10ms, 2));
  timers.add(timer(30ms, 3));
  EXPECT_EQ(Serials(), expire(timers, 0ms, true));
  EXPECT_EQ(Serials({2}), expire(timers, 10ms, true));
  EXPECT_EQ(Serials(), expire(timers, 11ms, false));
  EXPECT_EQ(Serials({1}), expire(timers, 11ms, true));
}

}  // namespace
}  // namespace recant::runtime

#include "actor/inbox.hpp"

#include <gtest/gtest.h>

#include <thread>
#include <vector>

namespace recant::runtime {
namespace {

/// `next` has no lock: the claim alone keeps the threads apart, which ThreadSanitizer checks.
TEST(Inbox, OneThreadAtATimeTakesEachEnvelopeOnceAndInOrder) {
  constexpr std::uint64_t senders = 4;
  constexpr std::uint64_t count = 20'000;
  Inbox inbox;
  std::vector<std::uint64_t> next(senders);
  const auto send_all = [&](std::uint64_t sender) {
    for (std::uint64_t serial = 0; serial < count; ++serial) {
      if (!inbox.push(make_control(Envelope::Kind::alarm, Pid::from_bits(sender), Pid(), serial))) continue;
      do {
        inbox.drain(
            [&](Owned<Envelope> envelope) { EXPECT_EQ(next[envelope->from.bits()]++, envelope->serial); });
      } while (!inbox.try_park());
    }
  };
  std::vector<std::jthread> threads;
  for (std::uint64_t sender = 0; sender < senders; ++sender) threads.emplace_back(send_all, sender);
  threads.clear();
  EXPECT_EQ(std::vector(senders, count), next);
}

}  // namespace
}  // namespace recant::runtime

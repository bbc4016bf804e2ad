#include "scheduler/solo.hpp"

#include <gtest/gtest.h>
#include <sched.h>

#include <thread>
#include <vector>

namespace recant::runtime {
namespace {

TEST(Solo, OperationsMeanTheSameWithAndWithoutOne) {
  for (const bool granted : {false, true}) {
    Solo solo;
    if (granted) solo.grant();
    int first = 0;
    int second = 0;
    std::atomic<int*> word = &first;
    EXPECT_FALSE(solo.compare_exchange<int>(word, &second, nullptr));
    EXPECT_TRUE(solo.compare_exchange(word, &first, &second));
    EXPECT_EQ(&second, solo.exchange<int>(word, nullptr));
    EXPECT_EQ(nullptr, word.load());
  }
}

/// Two threads pass tokens through one word. An exchange that another overlaps loses one, and doubles
/// another.
template <class Linger>
void expect_tokens_kept(int solos, Linger linger) {
  if (!Solo::is_possible()) GTEST_SKIP() << "the kernel refuses membarrier()";
  std::vector<int> tokens(3);
  int* soloists = tokens.data();
  int* revokers = &tokens[1];
  std::atomic<int*> word = &tokens[2];
  Solo solo;
  std::jthread soloist([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) soloists = solo.exchange(word, soloists);
  });
  for (int round = 0; round < solos; ++round) {
    solo.grant();
    linger(word);
    solo.revoke();
    revokers = word.exchange(revokers);
  }
  soloist = {};
  for (int* const held : {soloists, revokers, word.load()}) ++*held;
  EXPECT_EQ(std::vector(3, 1), tokens);
}

TEST(Solo, EndsWhileTheSoloistRuns) {
  expect_tokens_kept(20'000, [](const std::atomic<int*>& word) {
    for (int look = 0; look < 200; ++look) static_cast<void>(word.load());
  });
}

TEST(Solo, EndsWhileTheSoloistHasLostItsCore) {
  std::jthread([] {
    cpu_set_t one{};
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(0, sched_setaffinity(0, sizeof one, &one));
    expect_tokens_kept(
        1000, [](const auto& /*word*/) { std::this_thread::sleep_for(std::chrono::microseconds(50)); });
  }).join();
}

}  // namespace
}  // namespace recant::runtime

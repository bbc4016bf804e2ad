// The plain actor API, on threads and under a seed.
#include <gtest/gtest.h>

#include <cstdlib>
#include <memory>
#include <recant/actor.hpp>
#include <set>
#include <sstream>
#include <stdexcept>
#include <thread>
#include <unordered_set>
#include <vector>

namespace {

using namespace recant;
using namespace std::chrono_literals;

class Setting {
 public:
  Setting(const char* name, const std::string& value) : name_(name) { setenv(name, value.c_str(), 1); }
  ~Setting() { unsetenv(name_); }

 private:
  const char* name_;
};

class Api : public testing::TestWithParam<std::pair<const char*, const char*>> {
  Setting setting_{GetParam().first, GetParam().second};
};

INSTANTIATE_TEST_SUITE_P(Schedules, Api,
                         testing::Values(std::pair("RECANT_THREADS", "1"), std::pair("RECANT_THREADS", "4"),
                                         std::pair("RECANT_SEED", "7")));

TEST_P(Api, ReceiveSelectsByTypeAndGuard) {
  std::string seen;
  EXPECT_EQ(0, run([&] {
              send(self(), 1);
              send(self(), "text");
              send(self(), 2);
              seen += receive<std::string>();
              seen += receive(when([](int n) { return n > 1; }, [](int n) { return std::to_string(n); }));
              seen += receive([](char) { return "char"; }, [](int n) { return std::to_string(n); });
              seen += receive([](int) { return "more"; }, after(1ms, [] { return "."; }));
            }));
  EXPECT_EQ("text21.", seen);
}

TEST_P(Api, KeepsTheOrderOfEachSender) {
  constexpr int senders = 8;
  constexpr int count = 2000;
  std::vector<int> next(senders);
  EXPECT_EQ(0, run([&] {
              for (int id = 0; id < senders; ++id) {
                spawn([id, to = self()] {
                  for (int i = 0; i < count; ++i) send(to, std::pair(id, i));
                });
              }
              for (int i = 0; i < senders * count; ++i) {
                const auto [id, number] = receive<std::pair<int, int>>();
                if (number == next[id]) ++next[id];
              }
            }));
  EXPECT_EQ(std::vector(senders, count), next);
}

TEST_P(Api, PollingDoesNotStarveTheSender) {
  EXPECT_EQ(0, run([] {
              spawn([](Pid to) { send(to, 1); }, self());
              while (!receive([](int) { return true; }, after(0s, [] { return false; }))) {
              }
            }));
}

TEST_P(Api, AShortSleepEndsBeforeALongOne) {
  EXPECT_EQ(7, run([] {
              for (const int delay : {100'000'000, 1}) {
                spawn([delay, to = self()] {
                  sleep_for(delay * 1ms);
                  send(to, delay);
                });
              }
              quit(receive<int>() == 1 ? 7 : 8);
            }));
}

TEST_P(Api, AnEndlessTimeoutIsNoTimer) {
  EXPECT_EQ(
      0, run([] { spawn([] { receive([](int) {}, after(std::chrono::hours::max(), [] { FAIL(); })); }); }));
}

TEST_P(Api, TakesMoveOnlyArgumentsAndOverAlignedMessages) {
  struct alignas(128) Wide {
    int value;
    Wide(int initial) : value(initial) {}
    Wide(const Wide& other) : value(reinterpret_cast<std::uintptr_t>(this) % 128 == 0 ? other.value : -1) {}
  };
  int value = 0;
  EXPECT_EQ(0, run([&] {
              spawn([](Pid to, std::unique_ptr<int> number) { send(to, Wide(*number)); }, self(),
                    std::make_unique<int>(5));
              value = receive<Wide>().value;
            }));
  EXPECT_EQ(5, value);
}

TEST_P(Api, AFailureCountsUnlessWatched) {
  const auto failing = [] { throw std::runtime_error("boom"); };
  EXPECT_EQ(1, run([&] { spawn(failing); }));
  std::string error;
  EXPECT_EQ(0, run([&] {
              watch(spawn(failing));
              error = receive<Down>().error;
            }));
  EXPECT_EQ("boom", error);
}

TEST_P(Api, APidOfAnEarlierRunNamesNobody) {
  Pid old;
  EXPECT_EQ(0, run([&] { old = self(); }));
  bool delivered = true;
  EXPECT_EQ(0, run([&] {
              send(old, 1);
              watch(old);
              delivered = receive([](int) { return true; }, [](const Down&) { return false; });
            }));
  EXPECT_FALSE(delivered);
}

TEST_P(Api, StopsWaitingActorsAndFreesTheirMail) {
  const auto tracked = std::make_shared<int>();
  EXPECT_EQ(0, run([&] { send(spawn([copy = tracked] { receive<char>(); }), tracked); }));
  EXPECT_EQ(1, tracked.use_count());
}

TEST_P(Api, TakesMessagesFromOtherThreads) {
  int value = 0;
  EXPECT_EQ(0, run([&] {
              std::thread([to = self()] { send(to, 3); }).join();
              value = receive<int>();
            }));
  EXPECT_EQ(3, value);
}

/// A receive that walked past the backlog each time would not end within the test's time limit.
TEST_P(Api, TakesTheOldestAmongItsTypesBehindAnyBacklog) {
  constexpr int backlog = 300'000;
  long sum = 0;
  std::string order;
  EXPECT_EQ(0, run([&] {
              for (int number = 0; number < backlog; ++number) send(self(), number);
              for (long number = 0; number < backlog; ++number) send(self(), number);
              for (int count = 0; count < backlog; ++count) sum += receive<long>();
              send(self(), 'a'), send(self(), "b"), send(self(), 'x'), send(self(), 'c'), send(self(), "d");
              while (order.size() < 4) {
                receive(
                    [&](const std::string& text) { order += text; },
                    when([](char letter) { return letter != 'x'; }, [&](char letter) { order += letter; }));
              }
              order += receive<char>();
            }));
  EXPECT_EQ(backlog * (backlog - 1L) / 2, sum);
  EXPECT_EQ("abcdx", order);
}

/// Alarms and messages from a thread must get through while two actors talk without a pause.
TEST_P(Api, LosesNothingWhenTimersAndThreadsInterruptTalk) {
  constexpr int interruptions = 40;
  const auto interrupt = [](Pid to, auto pause) {
    for (int number = 1; number <= interruptions; ++number) {
      pause(2ms);
      send(to, number);
    }
  };
  int sum = 0;
  long sent = 0;
  long echoed = 0;
  EXPECT_EQ(0, run([&] {
              const Pid echo = spawn([boss = self()] {
                for (;;) send(boss, receive<long>());
              });
              spawn([=, boss = self()] { interrupt(boss, [](auto time) { sleep_for(time); }); });
              const std::jthread thread(interrupt, self(),
                                        [](auto time) { std::this_thread::sleep_for(time); });
              send(echo, ++sent);
              for (int heard = 0; heard < 2 * interruptions;) {
                receive(
                    [&](int number) {
                      sum += number;
                      ++heard;
                    },
                    [&](long number) {
                      echoed += number == sent ? 1 : 0;
                      send(echo, ++sent);
                    });
              }
              echoed += receive<long>() == sent ? 1 : 0;
            }));
  EXPECT_EQ(interruptions * (interruptions + 1), sum);
  EXPECT_EQ(sent, echoed);
}

TEST(Calls, NoTwoActorsEverShareAPid) {
  const Setting threads("RECANT_THREADS", "4");
  constexpr std::size_t parents = 8;
  constexpr std::size_t children = 500;
  constexpr std::size_t runs = 3;
  std::set<Pid> pids;
  const auto parent = [](Pid boss) {
    for (std::size_t child = 0; child < children; ++child) {
      watch(spawn([] {}));
      send(boss, receive<Down>().who);
    }
  };
  for (std::size_t round = 0; round < runs; ++round) {
    EXPECT_EQ(0, run([&] {
                for (std::size_t each = 0; each < parents; ++each) spawn(parent, self());
                for (std::size_t each = 0; each < parents * children; ++each) pids.insert(receive<Pid>());
              }));
  }
  EXPECT_EQ(runs * parents * children, pids.size());
}

TEST(Calls, CallsOutsideAnActorThrow) {
  EXPECT_THROW(static_cast<void>(self()), std::logic_error);
  EXPECT_THROW(receive<int>(), std::logic_error);
  EXPECT_THROW(spawn([] {}), std::logic_error);
  EXPECT_EQ(1, run([] { run([] {}); }));
  EXPECT_EQ(1, run([] { spawn_on(1, [] {}); }));
}

TEST(Calls, PidIsAValue) {
  std::vector<Pid> pids;
  EXPECT_EQ(0, run([&] { pids = {Pid(), self(), spawn([] {}), self()}; }));
  EXPECT_FALSE(pids[0]);
  EXPECT_EQ(3U, std::set(pids.begin(), pids.end()).size());
  EXPECT_EQ(3U, std::unordered_set(pids.begin(), pids.end()).size());
  EXPECT_NE((std::ostringstream() << pids[1]).str(), (std::ostringstream() << pids[2]).str());
}

TEST(Calls, ASeedReproducesItsSchedule) {
  const auto schedule = [](int seed) {
    const Setting setting("RECANT_SEED", std::to_string(seed));
    std::string order;
    run([&] {
      for (const char name : {'a', 'b', 'c'}) {
        spawn([name, to = self()] {
          for (int i = 0; i < 5; ++i) send(to, name);
        });
      }
      sleep_for(24h);
      while (order.size() < 15) order += receive<char>();
    });
    return order;
  };
  EXPECT_EQ(schedule(1), schedule(1));
  EXPECT_NE(schedule(1), schedule(2));
}

}  // namespace

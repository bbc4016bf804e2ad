#include <gtest/gtest.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "trace/trace.hpp"

namespace recant::trace {
namespace {

constexpr Pid owner = Pid::from_bits(1);
constexpr Pid other = Pid::from_bits(2);
constexpr CheckpointId first{owner, 1};
constexpr CheckpointId second{owner, 2};

constexpr Site line(int number) { return {"a.cpp", number}; }

std::string contents(const std::string& path) {
  return (std::ostringstream() << std::ifstream(path).rdbuf()).str();
}

#define EXPECT_HOLDS(text, part) EXPECT_NE((text).find(part), std::string::npos) << (text)

class Recorder : public testing::Test {
 protected:
  void TearDown() override {
    unsetenv("RECANT_TRACE");
    unsetenv("RECANT_STATS");
    std::remove(path_.c_str());
    std::remove((path_ + ".node1").c_str());
  }

  static std::unique_ptr<Observer> start(const char* variable, const std::string& value, int node = 0) {
    setenv(variable, value.c_str(), 1);
    return observer_from_environment({node, node + 1, [] { return std::chrono::nanoseconds(0); }, true});
  }

  static std::string refusal(const char* variable, const std::string& value) {
    try {
      start(variable, value);
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "accepted";
  }

  static std::string statistics(std::unique_ptr<Observer> observer) {
    testing::internal::CaptureStderr();
    observer.reset();
    return testing::internal::GetCapturedStderr();
  }

  const std::string path_ = testing::TempDir() + "recant-trace-" + std::to_string(getpid());
};

TEST_F(Recorder, IsAbsentUnlessAskedFor) {
  EXPECT_EQ(start("RECANT_TRACE", ""), nullptr);
  EXPECT_EQ(start("RECANT_STATS", "0"), nullptr);
  EXPECT_EQ(refusal("RECANT_STATS", "yes"), "RECANT_STATS is 'yes'; it must be 0 or 1");
}

TEST_F(Recorder, ReplacesAFileThatItDidNotWrite) {
  start("RECANT_TRACE", path_);
  std::ofstream(path_) << std::string(5000, '#');
  start("RECANT_TRACE", path_);
  EXPECT_EQ(contents(path_).find('#'), std::string::npos);
  EXPECT_HOLDS(contents(path_), "run 1");
}

TEST_F(Recorder, LeavesATraceInProgressAlone) {
  const auto observer = start("RECANT_TRACE", path_);
  observer->printed(owner, "kept");
  EXPECT_HOLDS(refusal("RECANT_TRACE", path_), "another program is writing its trace there");
  EXPECT_HOLDS(contents(path_), "kept");
}

TEST_F(Recorder, GivesEachNodeItsOwnFile) {
  start("RECANT_TRACE", path_, 1);
  EXPECT_HOLDS(contents(path_ + ".node1"), R"("node":1,"nodes":2)");
  EXPECT_EQ(contents(path_), "");
}

TEST_F(Recorder, WarnsOnceAndKeepsErrnoWhenAWriteFails) {
  const auto overfill = [&] {
    const auto observer = start("RECANT_TRACE", path_);
    const rlimit limit{1000, 1000};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &limit);
    errno = EDOM;
    for (int i = 0; i < 100; ++i) observer->printed(owner, "line");
    std::_Exit(errno == EDOM ? 0 : 1);
  };
  EXPECT_EXIT(overfill(), testing::ExitedWithCode(0), "^recant: warning: the trace stops here[^\n]*\n$");
}

TEST_F(Recorder, CountsUndoneWorkOnceAndBlamesItsRollback) {
  auto observer = start("RECANT_STATS", "1");
  observer->sent({owner, 1}, other, typeid(int), line(1));
  observer->checked(first, 0, false, line(2));
  observer->saved(owner, 100, 1, line(2));
  observer->sent({owner, 2}, other, typeid(int), line(3));
  observer->checked(second, 0, false, line(4));
  observer->saved(owner, 300, 3, line(4));
  observer->sent({owner, 3}, other, typeid(int), line(5));
  observer->forced(other, second, line(6));
  observer->received(other, {owner, 3}, typeid(int), line(6));
  observer->printed(other, "one\ntwo\n");
  observer->rollback_called(second, {}, line(7));
  observer->rolled(owner, second);
  observer->rollback_called(first, {}, line(8));
  observer->rolled(owner, first);
  observer->rolled(other, second);
  EXPECT_EQ(statistics(std::move(observer)), R"(recant: actors         0
recant: messages       3 sent, 1 received
recant: checkpoints    2 own, 1 forced
recant: commits        0 (0 delayed)
recant: rollbacks      2 (3 states restored)
recant: notifications  0
recant: work undone    2 sends, 1 receive, 0 spawns, 2 printed lines
recant: peak history   4
recant: bytes saved    400
recant: most saved     a.cpp:4: 300 bytes in 1 save
recant: most saved     a.cpp:2: 100 bytes in 1 save
recant: most undone    a.cpp:7: 4 steps in 1 rollback
recant: most undone    a.cpp:8: 1 step in 1 rollback
)");
}

TEST_F(Recorder, KeepsWhatAChildInheritedWhenItsFirstReceiveIsUndone) {
  auto observer = start("RECANT_STATS", "1");
  observer->checked(first, 0, false, line(1));
  observer->spawned(owner, other, "child", line(1));
  observer->forced(other, first, line(1));
  observer->forced(other, second, line(1));
  observer->received(other, {owner, 1}, typeid(int), line(1));
  observer->rolled(other, second);
  observer->sent({other, 1}, owner, typeid(int), line(1));
  observer->rolled(other, first);
  const std::string report = statistics(std::move(observer));
  EXPECT_HOLDS(report, "work undone    1 send, 1 receive, 0 spawns");
}

TEST_F(Recorder, UsesBoundedMemory) {
  setenv("RECANT_STATS", "1", 1);
  auto observer = start("RECANT_TRACE", "/dev/null");
  std::uint64_t serial = 0;
  const auto memory_after = [&](int rounds) {
    for (int round = 0; round < rounds; ++round) {
      const CheckpointId outer{owner, ++serial};
      const CheckpointId inner{owner, ++serial};
      const Pid child = Pid::from_bits(serial + 2);
      observer->checked(outer, 0, false, line(1));
      observer->checked(inner, 0, false, line(2));
      observer->spawned(owner, child, "child", line(3));
      for (const Pid actor : {child, other}) {
        for (const CheckpointId each : {outer, inner}) observer->forced(actor, each, line(4));
        observer->received(actor, {owner, serial}, typeid(int), line(4));
      }
      observer->rollback_called(inner, {}, line(5));
      for (const Pid actor : {owner, child, other}) observer->rolled(actor, inner);
      observer->released(owner, outer);
    }
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
  };
  const std::size_t warm = memory_after(5000);
  EXPECT_LT(memory_after(5000), warm + 16384);
  const std::string report = statistics(std::move(observer));
  EXPECT_HOLDS(report, "peak history   3\n");
}

}  // namespace
}  // namespace recant::trace

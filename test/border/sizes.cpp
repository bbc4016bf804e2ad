// Deep stacks, many heaps, and records that must not grow for ever.
// RUN: %cxx -O1 %s -o %t
// RUN: export SCHEDULES='RECANT_THREADS=1 RECANT_SEED=1'
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"

// RUN: %scenario deep_recursion 0
int depth_of(int left) {
  volatile char frame[1000] = {1};
  return left == 0 ? 0 : depth_of(left - 1) + frame[0];
}
void deep_recursion() { std::printf("%d\n", depth_of(7000)); }
// DEEP_RECURSION: 7000

long resident_bytes() {
  long size = 0;
  long pages = 0;
  std::ifstream("/proc/self/statm") >> size >> pages;
  return pages * getpagesize();
}

// Those that come too late to be tracked by the page are rolled back all the same, and keep no copy.
// RUN: %scenario many_heaps 0
void many_heaps() {
  const auto account = [](Pid boss, bool rolls_back) {
    std::vector<char> buffer;
    buffer.reserve(140'000);
    buffer.push_back('a');
    const Checkpoint t = check();
    if (rolls_back && t.attempt() == 0) {
      buffer[0] = 'b';
      rollback(t);
    }
    commit(t);
    send(boss, buffer[0]);
    receive<int>();
  };
  int restored = 0;
  for (int count = 0; count < 9000; ++count) {
    spawn(account, self(), count % 16 == 0);
    restored += receive<char>() == 'a' ? 1 : 0;
  }
  std::ifstream maps("/proc/self/maps");
  int protected_parts = 0;
  for (std::string line; std::getline(maps, line);)
    protected_parts += line.find(" r--p ") != std::string::npos ? 1 : 0;
  std::printf("%d %s\n", restored, protected_parts < 8600 ? "bounded" : "unbounded");
  std::puts(resident_bytes() < 400'000'000 ? "small" : "large");
}
// MANY_HEAPS: 9000 bounded
// MANY_HEAPS: small

template <class Step>
void show_growth(Step step) {
  for (int count = 0; count < 20'000; ++count) step();
  const long before = resident_bytes();
  for (int count = 0; count < 300'000; ++count) step();
  std::puts(resident_bytes() - before < 3'000'000 ? "flat" : "grows");
}

// RUN: %scenario departed_watchers 0
void departed_watchers() {
  const Pid server = spawn([] {
    receive<int>();
    throw std::runtime_error("heard by the one that stayed");
  });
  watch(server);
  show_growth([&] {
    spawn([server, boss = self()] { watch(server), send(boss, true); });
    receive<bool>();
  });
  send(server, 0);
  std::puts(receive<Down>().error.c_str());
}
// DEPARTED_WATCHERS: flat
// DEPARTED_WATCHERS: heard by the one that stayed

// Watches that pile up while their target cannot run cost an envelope each, and no more when it takes them.
// RUN: env SCHEDULES=RECANT_THREADS=2 %scenario late_watches 0
void late_watches() {
  constexpr long count = 100'000;
  int ends[2];
  if (pipe(ends) != 0) return;
  const Pid server = spawn([boss = self(), input = ends[0]] {
    send(boss, 0);
    char byte = 0;
    if (read(input, &byte, 1) == 1) send(boss, receive<int>());
    receive<int>();
  });
  receive<int>();
  for (long made = 0; made < count; ++made) {
    spawn([server, boss = self()] { watch(server), send(boss, true); });
    receive<bool>();
  }
  const long before = resident_bytes();
  send(server, 0);
  if (write(ends[1], "", 1) == 1) receive<int>();
  std::puts(resident_bytes() - before < 20 * count ? "flat" : "grows");
}
// LATE_WATCHES: flat

// RUN: %scenario many_failures 0
void many_failures() {
  const auto fail_one = [] {
    const Pid failing = spawn([] { throw receive<int>(); });
    watch(failing);
    send(failing, 0);
    return receive<Down>().who;
  };
  const Pid first = fail_one();
  show_growth(fail_one);
  for (const Pid failed : {fail_one(), first}) {
    watch(failed);
    std::puts(receive<Down>().error.c_str());
  }
}
// MANY_FAILURES: flat
// MANY_FAILURES: an exception of type int
// MANY_FAILURES: it may have failed, but {{.*}}

// RUN: env SCHEDULES='RECANT_SEED=1 RECANT_SEED=2' %scenario early_report 1
void early_report() {
  spawn([] { throw std::runtime_error("nobody watches"); });
  sleep_for(1s);
  std::puts("still running");
}
// EARLY_REPORT: recant: actor {{.*}} failed: nobody watches
// EARLY_REPORT: still running

// RUN: %scenario failed_effect_and_quit 1
void failed_effect_and_quit() {
  on_commit([] { throw std::runtime_error("disk full"); });
  quit(0);
}
// FAILED_EFFECT_AND_QUIT: recant: the function given to on_commit at {{.*}} failed: disk full

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(deep_recursion), SCENARIO(many_heaps), SCENARIO(departed_watchers),
                                SCENARIO(late_watches), SCENARIO(many_failures), SCENARIO(early_report),
                                SCENARIO(failed_effect_and_quit)});
}

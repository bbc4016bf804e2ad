// Large heaps are tracked by write-protecting their pages, which the program must not notice.
// RUN: %cxx -O2 %s -o %t
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <vector>

#include "Inputs/scenario.hpp"

constexpr long large = 8 << 20;

long zeros(const std::vector<char>& bytes) { return std::count(bytes.begin(), bytes.end(), 0); }

// RUN: %scenario system_call 0
void system_call() {
  std::vector<char> bytes(large, 1);
  const int file = open("/dev/zero", O_RDONLY);
  const Checkpoint t = check();
  if (t.attempt() == 0)
    rollback(t, outside([&] { return read(file, &bytes[1 << 20], 9000); }));  // recant-allow
  commit(t);
  std::printf("read %zd, undone %ld\n", t.reason<ssize_t>().value_or(0), zeros(bytes));
  const ssize_t count = read(file, &bytes[2 << 20], 9000);
  std::printf("read %zd, kept %ld\n", count, zeros(bytes));
}
// SYSTEM_CALL: read 9000, undone 0
// SYSTEM_CALL: read 9000, kept 9000

// RUN: env SCHEDULES=RECANT_THREADS=1 %scenario scattered 0
void scattered() {
  std::vector<char> bytes(std::size_t{600} << 20,
                          1);  // Every other page would be more mappings than allowed.
  const Checkpoint t = check();
  for (std::size_t i = 0; t.attempt() == 0 && i < bytes.size(); i += 8192) bytes[i] = 0;
  if (t.attempt() == 0) rollback(t);
  commit(t);
  std::printf("%ld\n", zeros(bytes));
}
// SCATTERED: 0

// RUN: %scenario hot_page 0
void hot_page() {
  std::vector<long> counters(large);
  for (int round = 0; round < 1000; ++round) {
    const Checkpoint t = check();
    ++counters[round % 100 == 0 ? round * 1000 : 7];
    if (t.attempt() < round % 3) rollback(t);
    commit(t);
  }
  std::printf("%ld %ld\n", counters[7], counters[900'000]);
}
// HOT_PAGE: 990 1

// RUN: %scenario own_handler 3
void own_handler() {
  std::vector<char> bytes(large, 1);
  commit(check());
  std::signal(SIGSEGV, [](int) { _exit(3); });
  const Checkpoint t = check();
  bytes[large / 2] = t.attempt() == 0 ? 0 : bytes[large / 2];
  if (t.attempt() == 0) rollback(t);
  commit(t);
  std::printf("%ld\n", zeros(bytes));
  volatile int* volatile nowhere = nullptr;
  *nowhere = 1;
}
// OWN_HANDLER: 0

// A real fault still kills the process.
// RUN: not --crash %t crash | FileCheck %s --check-prefix=CRASH
void crash() {
  std::puts("final");
  volatile int* volatile nowhere = nullptr;
  *nowhere = 1;
}
// CRASH: final

// RUN: ulimit -v 1000000; export SCHEDULES="RECANT_THREADS=2 RECANT_SEED=1"
// RUN: %scenario heap_runs_out 0
void heap_runs_out() {
  std::vector<std::vector<char>> hoard;
  try {
    const Transaction transaction;
    for (;;) hoard.emplace_back().reserve(large);
  } catch (const std::bad_alloc&) {
    std::printf("%zu left\n", hoard.size());
  }
}
// HEAP_RUNS_OUT: 0 left

// RUN: %scenario images_run_out 1
void images_run_out() {
  const std::vector<char> state(100'000, 1);
  std::puts("final");
  for (;;) static_cast<void>(check());  // recant-allow
}
// IMAGES_RUN_OUT: final
// IMAGES_RUN_OUT: recant: out of memory

// RUN: env RECANT_STACK=300000000 %scenario stacks_run_out 0
void stacks_run_out() {
  for (std::string error; error.empty();) {
    watch(spawn([](Pid boss) { send(boss, true), receive<int>(); }, self()));
    receive([](bool) {}, [&](const Down& down) { std::puts((error = down.error).c_str()); });
  }
}
// STACKS_RUN_OUT: out of memory for its stack; {{.*}}RECANT_STACK{{.*}}

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(system_call), SCENARIO(scattered), SCENARIO(hot_page),
                                SCENARIO(own_handler), SCENARIO(heap_runs_out), SCENARIO(images_run_out),
                                SCENARIO(stacks_run_out), SCENARIO(crash)});
}

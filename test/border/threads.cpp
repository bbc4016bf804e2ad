// Threads, locks and calls that block. No scenario here ends unless the others can go on meanwhile.
// RUN: %cxx %s -o %t
#include <unistd.h>

#include <array>
#include <future>
#include <iostream>
#include <mutex>
#include <string>

#include "../runtime/Inputs/scenario.hpp"

// RUN: %scenario async_result 0
void async_result() {
  std::string text = std::async(std::launch::async, [] { return std::string(30, 'a'); }).get();
  const Checkpoint t = check();
  if (t.attempt() == 0) {
    text[0] = 'b';
    rollback(t);
  }
  commit(t);
  std::puts(text.c_str());
}
// ASYNC_RESULT: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa

std::mutex mutex;
void wait_a_moment();
void (*const wait_unseen)() = wait_a_moment;
void wait_a_moment() { sleep_for(1ms); }

// RUN: %scenario brief_lock 0
void brief_lock() {
  {
    const std::lock_guard lock(mutex);
    on_commit([] { const std::lock_guard again(mutex); });
    std::puts("locked");
  }
  wait_a_moment();
}
// BRIEF_LOCK: locked

// RUN: %scenario waits_with_lock 1
void waits_with_lock() {
  void (*volatile wait)() = wait_unseen;
  // WAITS_WITH_LOCK: recant: actor {{.*}} sleep_for was called while the actor holds a lock at {{.*}}threads.cpp:[[@LINE+1]], {{.*}}
  const std::lock_guard lock(mutex);
  wait();
}

// A seeded run has one thread, and waits for the call.
// RUN: export SCHEDULES='RECANT_THREADS=1 RECANT_THREADS=2'

std::array<int, 2> open_pipe() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) std::abort();
  return ends;
}

void await_byte(int descriptor) {
  char byte = 0;
  if (read(descriptor, &byte, 1) != 1) std::abort();
}

// RUN: %scenario readers 0
void readers() {
  const auto [out, in] = open_pipe();
  const Pid bystander = spawn(adder);
  for (int count = 0; count < 6; ++count) {
    spawn(
        [](int descriptor, Pid watched, Pid boss, bool is_outside) {
          watch(watched);
          is_outside ? outside([=] { await_byte(descriptor); }) : await_byte(descriptor);
          send(boss, true);
        },
        out, bystander, self(), count % 2 == 0);
  }
  sleep_for(50ms);
  send(bystander, 5);
  std::printf("total %d\n", total_of(bystander));
  if (write(in, "123456", 6) != 6) return;
  for (int count = 0; count < 6; ++count) receive<bool>();
}
// READERS: total 5

// RUN: %scenario slow_commit 0
std::promise<void> may_go_on;
void slow_commit() {
  const Pid bystander = spawn(adder);
  spawn([] { on_commit([] { may_go_on.get_future().wait(); }); });
  sleep_for(50ms);
  {
    const Transaction transaction;
    send(bystander, 5);
    std::printf("total %d\n", total_of(bystander));
  }
  may_go_on.set_value();  // recant-allow
}
// SLOW_COMMIT: total 5

// RUN: %scenario quit_past_reader 3
void quit_past_reader() {
  dup2(open_pipe()[0], STDIN_FILENO);
  spawn([] {
    for (std::string line; std::getline(std::cin, line);) continue;
    std::puts("the input has ended");
  });
  const Noisy first{"the first actor's local"};
  sleep_for(50ms);
  quit(3);
  receive<int>();
}
// QUIT_PAST_READER: the first actor's local destroyed

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(async_result), SCENARIO(brief_lock), SCENARIO(waits_with_lock),
                                SCENARIO(readers), SCENARIO(slow_commit), SCENARIO(quit_past_reader)});
}

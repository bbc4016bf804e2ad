// When the process ends in the middle of a run, its status is kept and no output is lost.
// RUN: %cxx %s -o %t
#include <err.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <thread>

#include "../runtime/Inputs/scenario.hpp"

void hold_output_of_two_actors() {
  std::cout << "final\n";
  const Pid other = spawn([boss = self()] {
    receive<int>();
    std::cout << "of the other\nunfinished by the other";
    send(boss, 0);
    receive<int>();
  });
  [[maybe_unused]] const Checkpoint t = check();  // recant-allow
  std::cout << "first\nsecond\n";
  send(other, 0);
  receive<int>();
  [[maybe_unused]] const Checkpoint inner = check();  // recant-allow
  std::cerr << "third\n";
}

// On one thread, because the unfinished line of an actor that is running is left out.
// RUN: env SCHEDULES="RECANT_THREADS=1 RECANT_SEED=1 RECANT_SEED=2" %scenario held 3
// RUN: %exits 3 %run %t held 2>/dev/null | diff - <(echo final)
// HELD: final
// HELD: recant: not final: first
// HELD: recant: not final: second
// HELD: recant: not final: of the other
// HELD: recant: not final: third
// HELD: recant: not final: unfinished by the other
void held() {
  hold_output_of_two_actors();
  std::exit(3);
}

// RUN: %scenario at_once 4
// AT_ONCE: recant: not final: unfinished
void at_once() {
  Transaction tx;
  std::cout << "unfinished";
  _exit(4);
}

// RUN: %scenario quickly 5
// QUICKLY: recant: not final: line
void quickly() {
  Transaction tx;
  std::puts("line");
  std::quick_exit(5);
}

// RUN: %scenario by_errx 6
// BY_ERRX: recant: not final: {{.*}}: no ledger 7
void by_errx() {
  Transaction tx;
  errx(6, "no ledger %d", 7);
}

// RUN: %scenario terminated 11
// TERMINATED: recant: not final: line
// TERMINATED: the handler of the program
void terminated() {
  Transaction tx;
  std::puts("line");
  std::terminate();
}

void exit_as_told() {
  const int status = receive<int>();
  std::cout << "exits with " << status;
  std::exit(status);
}

// RUN: %scenario undone 8
// UNDONE: exits with 8
void undone() {
  const Pid other = spawn(exit_as_told);
  const Checkpoint t = check();
  send(other, 7 + t.attempt());
  sleep_for(5ms);
  if (t.attempt() == 0) rollback(t);
  commit(t);
}

// RUN: %scenario standstill 9
// STANDSTILL: recant: not final: exits with 9
void standstill() {
  const Pid other = spawn(exit_as_told);
  Transaction tx;
  send(other, 9);
  receive<int>();
}

// RUN: %scenario beside_others 10
// BESIDE_OTHERS: the others have stopped
std::atomic<long> rounds = 0;
void beside_others() {
  spawn([boss = self()] {
    send(boss, 0);
    for (;;) outside([] { ++rounds; });
  });
  receive<int>();
  outside([] {
    std::atexit([] {
      // This never ends while the other actor goes on.
      for (long before = -1; before != rounds; std::this_thread::sleep_for(100ms)) before = rounds;
      std::puts("the others have stopped");
    });
  });
  std::exit(10);
}

int main(int /*count*/, char** arguments) {
  std::set_terminate([] {
    std::puts("the handler of the program");
    _exit(11);
  });
  return run_scenario(
      arguments[1], {SCENARIO(held), SCENARIO(at_once), SCENARIO(quickly), SCENARIO(by_errx),
                     SCENARIO(terminated), SCENARIO(undone), SCENARIO(standstill), SCENARIO(beside_others)});
}

// What `run` says and returns when no actor can move.
// RUN: %cxx %s -o %t
#include "Inputs/scenario.hpp"

struct Never {};

// RUN: %scenario deadlock 1
void peer() {
  receive([](int) {}, [](const std::string&) {});
}
void deadlock() {
  std::puts("final");
  spawn(peer);
  receive<Never>();
}
// DEADLOCK: final
// DEADLOCK: recant: deadlock: no actor can move, and the first actor has not finished
// DEADLOCK: recant: actor {{.*}} waits in receive for Never at {{.*}}standstill.cpp:[[@LINE-4]]
// DEADLOCK: recant: actor 'peer' <{{.*}}> waits in receive for int or std::string at {{.*}}standstill.cpp:{{[0-9]+}}

// RUN: %scenario through_settle 1
void writer() {
  int lines = 0;
  struct Report {
    const int& lines;
    ~Report() { std::printf("%d lines\n", lines); }
  } const report{lines};
  const Pid from = receive<Pid>();
  ++lines;
  settle();
  send(from, Never{});
}
void through_settle() {
  const Pid log = spawn(writer);
  const Checkpoint t = check();
  send(log, self());
  receive<Never>();
  commit(t);
}
// THROUGH_SETTLE: recant: deadlock: {{.*}}
// THROUGH_SETTLE: recant: no actor can move, and some depend on a checkpoint that is still open
// THROUGH_SETTLE: recant: actor {{.*}} waits in receive for Never at {{.*}}standstill.cpp:[[@LINE-5]]; its checkpoint at {{.*}}standstill.cpp:[[@LINE-7]] is open
// THROUGH_SETTLE: recant: actor 'writer' <{{.*}}> waits in settle() at {{.*}}standstill.cpp:[[@LINE-13]]; it depends on the checkpoint that actor {{.*}} took at {{.*}}standstill.cpp:[[@LINE-8]]
// THROUGH_SETTLE: 0 lines

// RUN: %scenario held 1
void hoarder() {
  const Checkpoint t = check();
  std::puts("never final");
  receive<Never>();
  commit(t);
}
void held() { spawn(hoarder); }
// HELD: recant: held output or an on_commit is dropped: it depends on a checkpoint that is still open
// HELD: recant: actor 'hoarder' {{.*}} is open

// RUN: %scenario idle_server 0
void idle_server() {
  spawn([] {
    const Noisy local{"server"};
    for (;;) {
      const Transaction transaction;
      receive<int>();
    }
  });
}
// IDLE_SERVER: server destroyed

// RUN: %scenario quits 7
void quits() {
  spawn([] {
    for (volatile bool busy = true; busy;) {
    }
  });
  spawn([] {
    for (;;) sleep_for(1ms);
  });
  const Checkpoint t = check();
  quit(6 + t.attempt());
  sleep_for(3ms);
  if (t.attempt() == 0) rollback(t);
  commit(t);
  std::puts("goes on until it waits");
  receive<Never>();
}
// QUITS: goes on until it waits

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(deadlock), SCENARIO(through_settle), SCENARIO(held),
                                SCENARIO(idle_server), SCENARIO(quits)});
}

// Each misuse fails one actor, with file and line.
// RUN: %cxx %s -o %t
#include "Inputs/scenario.hpp"

// RUN: %scenario closed 1
void closed() {
  const Noisy local{"local"};
  const Checkpoint t = check();
  commit(t);
  // CLOSED: local destroyed
  // CLOSED: recant: actor {{.*}} failed: {{.*}}misuse.cpp:[[@LINE+1]]: commit was given a checkpoint that is already closed
  commit(t);  // recant-allow
}

// RUN: %scenario stale 1
void stale() {
  const Checkpoint t = check();
  if (t.attempt() == 0) rollback(t, t);  // recant-allow
  // STALE: recant: {{.*}}misuse.cpp:[[@LINE+1]]: rollback was given a checkpoint that is already closed
  rollback(*t.reason<Checkpoint>());
}

// RUN: %scenario foreign 1
void thief() {
  // FOREIGN-DAG: the owner goes on
  // FOREIGN-DAG: recant: actor 'thief' {{.*}}misuse.cpp:[[@LINE+1]]: rollback was given a checkpoint of another actor, <{{.*}}>
  rollback(receive<Checkpoint>());
}
void foreign() {
  const Checkpoint t = check();
  send(spawn(thief), t);  // recant-allow
  commit(t);
  std::puts("the owner goes on");
}

// RUN: %scenario left_open 0
void forgetful(Pid sum) {
  const Noisy local{"local"};
  [[maybe_unused]] const Checkpoint t = check();  // recant-allow
  // LEFT_OPEN: local destroyed
  // LEFT_OPEN: {{.*}}misuse.cpp:[[@LINE-2]]: the actor ended with this checkpoint open; {{.*}}; total 0
  send(sum, 5);
}
void left_open() {
  const Pid sum = spawn(adder);
  watch(spawn(forgetful, sum));
  const Down down = receive<Down>();
  std::printf("%s; total %d\n", down.error.c_str(), total_of(sum));
}

// RUN: %scenario settle_inside 1
void settle_inside() {
  const Checkpoint t = check();
  std::puts("undone");
  // SETTLE_INSIDE: recant: {{.*}}misuse.cpp:[[@LINE+1]]: settle() must wait until the actor is final, but its own checkpoint at {{.*}}misuse.cpp:[[@LINE-2]] is open; {{.*}}
  settle();  // recant-allow
  commit(t);
}

// RUN: %scenario swallowed 1
void swallowed() {
  for (;;) {
    try {
      // SWALLOWED: recant: {{.*}}misuse.cpp:[[@LINE+1]]: send was given a null Pid
      send(Pid(), 1);
    } catch (...) {
    }
  }
}

// RUN: %scenario blocks_outside 1
void blocks_outside() {
  const Transaction transaction;
  std::puts("undone");
  // BLOCKS_OUTSIDE: recant: {{.*}}misuse.cpp:[[@LINE+1]]: receive was called in process code: {{.*}}
  outside([] { receive<int>(); });  // recant-allow
}

// RUN: %scenario blocks_in_guard 1
void blocks_in_guard() {
  send(self(), 1);
  // BLOCKS_IN_GUARD: recant: {{.*}}misuse.cpp:[[@LINE+1]]: receive was called in a guard of when(){{.*}}
  receive(when([](int) { return receive<bool>(); }, [](int) {}));
}

// RUN: %scenario poisoned 0
void poisoned() {
  send(self(), 'x');
  const Checkpoint t = check();
  receive<char>();
  // POISONED: recant: {{.*}}misuse.cpp:[[@LINE-2]]: warning: actor {{.*}} has rolled back 1000 times over the same char message, {{.*}}
  if (t.attempt() < 2500) rollback(t);
  commit(t);
}

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(closed), SCENARIO(stale), SCENARIO(foreign), SCENARIO(left_open),
                                SCENARIO(settle_inside), SCENARIO(swallowed), SCENARIO(blocks_outside),
                                SCENARIO(blocks_in_guard), SCENARIO(poisoned)});
}

// RUN: %diagnose | %expect
#include <recant/actor.hpp>

using namespace recant;

void work();

void closed_in_a_row() {
  Checkpoint t = check();
  commit(t);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the checkpoint 't' is closed twice
  rollback(t);
}

void closed_on_both_branches(bool early) {
  Checkpoint t = check();
  if (early) commit(t);
  work();
  // CHECK: :[[@LINE+1]]:{{.*}} error: the checkpoint 't' is closed twice
  commit(t);
}

void closed_by_each_turn() {
  Checkpoint t = check();
  for (;;) {
    receive<int>();
    // CHECK: :[[@LINE+1]]:{{.*}} error: the checkpoint 't' is closed twice
    commit(t);
  }
}

void closed_parameter(const Checkpoint& t) {
  commit(t);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the checkpoint 't' is closed twice
  commit(t);
}

void never_closed() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the checkpoint 't' is never closed
  Checkpoint t = check();
  send(self(), t.attempt());
}

void never_closed_if_it_goes_on() {
  for (;;) {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: the checkpoint 't' is never closed
    Checkpoint t = check();
    receive<int>();
  }
}

void only_rolled_back() {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: the checkpoint 't' is never closed unless it is rolled back
  Checkpoint t = check();
  if (t.attempt() == 0) rollback(t);
}

void overwritten() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the checkpoint 't' is never closed
  Checkpoint t = check();
  t = check();
  commit(t);
}

void dropped() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: this checkpoint is never closed
  static_cast<void>(check());
}

void left_early() {
  for (;;) {
    Checkpoint t = check();
    const int request = receive<int>();
    // CHECK: :[[@LINE+1]]:{{.*}} warning: the checkpoint 't' is never closed on this path
    if (request == 0) return;
    // CHECK: :[[@LINE+1]]:{{.*}} warning: the checkpoint 't' is never closed on this path
    if (request == 1) continue;
    commit(t);
  }
}

struct Vote {
  Checkpoint token;
};

void sent(Pid other) {
  Checkpoint t = check();
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a checkpoint token
  send(other, t);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a checkpoint token in 'token' of 'Vote'
  send(other, Vote{t});
  // CHECK: :[[@LINE+1]]:{{.*}} error: the spawned function holds a checkpoint token in 't'
  spawn([t] { commit(t); });
}

void after_rollback() {
  Checkpoint t = check();
  try {
    work();
  } catch (...) {
    rollback(t);
    // CHECK: :[[@LINE+1]]:{{.*}} warning: code after rollback() never runs
    throw;
  }
  commit(t);
}

// CHECK: status:{{.*}} 1

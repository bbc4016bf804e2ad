// Correct uses of tokens that a simpler check would take for faults.
// RUN: %diagnose | %expect
// CHECK: status:{{.*}} 0
#include <cstdlib>
#include <recant/actor.hpp>
#include <vector>

using namespace recant;

void work();
void finish(Checkpoint t);
void renew(Checkpoint& t);

void closed_in_handlers() {
  for (;;) {
    Checkpoint t = check();
    receive([&](int) { commit(t); }, [&](char) { rollback(t); });
  }
}

void closed_by_others() {
  Checkpoint passed = check();
  finish(passed);
  std::vector<Checkpoint> open;
  for (int i = 0; i < 3; ++i) {
    Checkpoint stored = check();
    open.push_back(stored);
  }
  for (const Checkpoint& each : open) commit(each);
}

Checkpoint returned() {
  Checkpoint t = check();
  return t;
}

void idle_server() {
  const Checkpoint t = check();
  for (;;) send(receive<Pid>(), t.attempt());
}

void branches_that_exclude_each_other(bool early) {
  Checkpoint t = check();
  if (early) commit(t);
  work();
  if (!early) commit(t);
  if (early) return;
  work();
}

void closed_by_the_last_turn() {
  Checkpoint t = check();
  for (int i = 0; i < 3; ++i) {
    if (i == 2) commit(t);
  }
}

void renewed() {
  Checkpoint t = check();
  auto again = [&] { t = check(); };
  commit(t);
  again();
  commit(t);
  Checkpoint batch = check();
  while (receive<bool>()) {
    commit(batch);
    batch = check();
  }
  commit(batch);
  Checkpoint lent = check();
  commit(lent);
  renew(lent);
  commit(lent);
}

void closed_by_an_earlier_lambda() {
  Checkpoint t;
  auto close = [&] { commit(t); };
  t = check();
  close();
}

int with_exceptions() {
  Checkpoint t = check();
  try {
    work();
    commit(t);
    return 1;
  } catch (int) {
    commit(t);
  } catch (...) {
    rollback(t);
    return 0;
  }
  return 2;
}

void fails_on_purpose() {
  const Checkpoint t = check();
  throw t.attempt();
}

void inner_left_to_the_outer() {
  Checkpoint outer = check();
  if (outer.attempt() == 0) {
    [[maybe_unused]] const Checkpoint inner = check();
    rollback(outer);
    std::abort();
  }
  commit(outer);
}

void by_attempt() {
  Checkpoint t = check();
  switch (t.attempt()) {
    case 0:
      rollback(t);
      break;
    case 1:
      rollback(t, t);
    default:
      commit(t);
  }
}

void kept_in_the_mailbox() {
  send(self(), check());
  commit(receive<Checkpoint>());
}

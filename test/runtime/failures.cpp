// Failing actors, and `watch`, under rollback.
// RUN: %cxx %s -o %t
#include <stdexcept>

#include "Inputs/scenario.hpp"

// RUN: %scenario uncaught 1
void spender(Pid sum, Pid boss) {
  struct Farewell {
    Pid to;
    ~Farewell() { send(to, 'x'); }
  } const farewell{boss};
  const Noisy before{"before"};
  const Checkpoint t = check();
  const Noisy inside{"inside"};
  send(sum, 7);
  if (total_of(sum) == 7) throw std::runtime_error("overdrawn");
  commit(t);
}
void uncaught() {
  const Pid sum = spawn(adder);
  spawn(spender, sum, self());
  receive<char>();
  std::printf("total %d\n", total_of(sum));
}
// UNCAUGHT: before destroyed
// UNCAUGHT-DAG: total 0
// UNCAUGHT-DAG: recant: actor 'spender' <{{.*}}> failed: overdrawn

// On a real clock the watch might come after the report.
// RUN: env SCHEDULES='RECANT_SEED=1 RECANT_SEED=2 RECANT_SEED=3' %scenario watched_late 0
void watched_late() {
  const Pid child = spawn([] { throw 42; });
  sleep_for(5ms);
  watch(child);
  const Down down = receive<Down>();
  std::printf("%d %s\n", down.who == child, down.error.c_str());
}
// WATCHED_LATE: 1 an exception of type int

// RUN: %scenario revived 0
void fragile() {
  if (receive<int>() < 0) throw std::invalid_argument("negative");
}
void revived() {
  const Pid child = spawn(fragile);
  watch(child);
  const Checkpoint t = check();
  send(child, t.attempt() - 1);
  const Down down = receive<Down>();
  if (!down.error.empty()) rollback(t, down.error);
  commit(t);
  const bool again = receive([](const Down&) { return true; }, after(5ms, [] { return false; }));
  std::printf("first %s, then '%s', again %d\n", t.reason<std::string>()->c_str(), down.error.c_str(), again);
}
// REVIVED: first negative, then '', again 0

// RUN: %scenario undone_watch 1
void undone_watch() {
  const Pid child = spawn(fragile);
  send(child, -1);
  const Checkpoint t = check();
  if (t.attempt() < 2) {
    watch(child);
    if (t.attempt() == 1) receive<Down>();
    rollback(t);
  }
  commit(t);
  receive([](const Down&) { std::puts("WRONG"); }, after(5ms, [] { std::puts("no Down"); }));
}
// UNDONE_WATCH-DAG: no Down
// UNDONE_WATCH-DAG: recant: actor 'fragile' <{{.*}}> failed: negative

// RUN: %scenario bystander 0
void bystander() {
  const Pid child = spawn([] {
    sleep_for(5ms);
    std::puts("the child is final");
    settle();
  });
  const Checkpoint t = check();
  watch(child);
  receive<Down>();
  commit(t);
}
// BYSTANDER: the child is final

// RUN: %scenario bad_closure 1
void bad_closure() {
  on_commit([] { throw std::runtime_error("disk full"); });
  std::puts("goes on");
}
// BAD_CLOSURE: recant: the function given to on_commit at {{.*}}failures.cpp:[[@LINE-3]] failed: disk full
// BAD_CLOSURE: goes on

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(uncaught), SCENARIO(watched_late), SCENARIO(revived),
                                SCENARIO(undone_watch), SCENARIO(bystander), SCENARIO(bad_closure)});
}

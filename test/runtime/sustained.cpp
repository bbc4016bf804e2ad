// Scale, and memory under load that never lets up.
// RUN: %cxx -O2 %s -o %t
// RUN: export SCHEDULES="RECANT_THREADS=1 RECANT_THREADS=8" RECANT_PLACEMENT=spread
#include <sys/resource.h>

#include <vector>

#include "Inputs/scenario.hpp"

long peak_kilobytes() {
  return outside([] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  });
}

void say_whether_flat(long before) { std::puts(peak_kilobytes() <= before + 4096 ? "flat" : "GROWS"); }

// RUN: %scenario crowd 0
void crowd() {
  std::vector<Pid> adders(100'000);
  for (Pid& each : adders) each = spawn(adder);
  const Checkpoint t = check();
  long total = 0;
  for (const Pid each : adders) send(each, t.attempt() == 0 ? 100 : 1);
  for (const Pid each : adders) total += total_of(each);
  if (t.attempt() == 0) rollback(t, total);
  commit(t);
  std::printf("%ld undone, %ld kept\n", t.reason<long>().value_or(0), total);
}
// CROWD: 10000000 undone, 100000 kept

// RUN: %scenario ring 0
void ring() {
  const auto forward = [](Pid next) {
    for (;;) send(next, receive<int>());
  };
  const Pid next = spawn(forward, spawn(forward, self()));
  const auto circle = [&](int laps) {
    for (int lap = 0; lap < laps; ++lap) send(next, receive<int>());
  };
  const Checkpoint t = check();
  send(next, 0);
  commit(t);
  circle(1000);
  const long before = peak_kilobytes();
  circle(10'000'000);
  say_whether_flat(before);
  receive<int>();
}
// RING: flat

// Each transaction hears from another that began later, so without a pause none would ever be final.
// RUN: env SCHEDULES="$SCHEDULES RECANT_SEED=1" %scenario overlap 0
void trade(Pid boss, const std::vector<Pid>& adders, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    const Transaction transaction;
    for (const Pid each : adders) total_of(each);
  }
  send(boss, true);
}
void overlap() {
  const std::vector<Pid> adders{spawn(adder), spawn(adder), spawn(adder)};
  const auto trade_all = [&](int rounds) {
    for (int i = 0; i < 6; ++i) spawn(trade, self(), adders, rounds);
    for (int i = 0; i < 6; ++i) receive<bool>();
  };
  trade_all(300);
  const long before = peak_kilobytes();
  trade_all(6000);
  say_whether_flat(before);
}
// OVERLAP: flat

// Here the pause cannot help: the open checkpoints wait for the actor that is paused.
// RUN: %scenario useless_pause 0
void holder() {
  const Pid asker = receive<Pid>();
  const Transaction transaction;
  send(asker, 0);
  receive<char>();
}
void useless_pause() {
  std::vector<Pid> holders(20);
  for (Pid& each : holders) each = spawn(holder);
  for (const Pid each : holders) {
    const Transaction transaction;
    total_of(each);
  }
  for (const Pid each : holders) send(each, 'x');
  std::puts("done");
}
// USELESS_PAUSE: done

// The monitor ticks rarely during long talk, and must still reach an actor that then never waits.
// RUN: env -u RECANT_PLACEMENT %scenario spin_after_talk 0
void spin_after_talk() {
  const Pid partner = spawn(adder);
  for (int round = 0; round < 2'000'000; ++round) total_of(partner);
  const Pid spinner = spawn([boss = self()] {
    const volatile bool spins = receive<bool>();
    send(boss, 'x');
    while (spins) {
    }
    std::puts("done");
  });
  const Checkpoint t = check();
  send(spinner, t.attempt() == 0);
  receive<char>();
  if (t.attempt() == 0) rollback(t);
  commit(t);
}
// SPIN_AFTER_TALK: done

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(crowd), SCENARIO(ring), SCENARIO(overlap), SCENARIO(useless_pause),
                                SCENARIO(spin_after_talk)});
}

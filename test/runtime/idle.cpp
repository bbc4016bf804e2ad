// An actor that has long been idle gives back its stack, and misses nothing of it.
// RUN: %cxx -O1 -Wall -Wextra -Werror %s -o %t
// RUN: env RECANT_THREADS=2 %exits 1 %run %t 2>&1 | FileCheck %s --match-full-lines --implicit-check-not='{{.}}'
#include <sys/mman.h>

#include <cstdint>
#include <cstdio>
#include <vector>

#include "Inputs/scenario.hpp"

struct Place {
  std::uintptr_t address;
};
struct Overflow {};

[[gnu::noinline]] int descend(const volatile int* above) {
  const volatile int here = *above + 1;
  return here == 0 ? 0 : descend(&here) + here;
}

void keeper(Pid boss, int number) {
  volatile int total = number;
  send(boss, Place{reinterpret_cast<std::uintptr_t>(&total)});
  for (;;) {
    receive(
        [&](int more) {
          total = total + more;
          send(boss, int{total});
        },
        [&](Overflow) { descend(&total); });
  }
}

bool is_resident(Place place) {
  unsigned char state = 0;
  mincore(reinterpret_cast<void*>(place.address & ~std::uintptr_t{4095}), 1, &state);
  return (state & 1U) != 0;
}

void boss() {
  constexpr int count = 1000;
  std::vector<Pid> keepers;
  std::vector<Place> places;
  for (int number = 0; number < count; ++number) {
    keepers.push_back(spawn(keeper, self(), number));
    places.push_back(receive<Place>());
  }
  const auto add_to = [&](int index, int more) { return send(keepers[index], more), receive<int>(); };

  const Checkpoint t = check();
  if (t.attempt() == 0) {
    for (int index = 0; index < count; index += 3) add_to(index, 5);
    for (const Place place : places) {
      while (outside([=] { return is_resident(place); })) sleep_for(50ms);
    }
    rollback(t);
  }
  commit(t);

  // CHECK: through a pointer: 500
  std::printf("through a pointer: %d\n",
              outside([&] { return *reinterpret_cast<int*>(places[500].address); }));
  // CHECK: right: 1000
  int right = 0;
  for (int step = 0, index = 0; step < count; ++step, index = (index + 37) % count)
    right += add_to(index, 1) == index + 1 ? 1 : 0;
  std::printf("right: %d\n", right);
  settle();
  std::fflush(stdout);
  // CHECK: recant: actor 'keeper' {{.*}} overflowed its stack of 8388608 bytes; {{.*}}
  send(keepers[700], Overflow{});
}

int main() { return run(boss); }

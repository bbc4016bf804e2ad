// A plain program has no Transaction, so only the actor fails.
// RUN: %plain -O2 -flto -Wl,-z,now %s -o %t && ulimit -c 0
// RUN: export RECANT_STACK=65536
#include <cassert>
#include <cstring>
#include <list>
#include <mutex>
#include <shared_mutex>

#include "Inputs/bugs.hpp"

// RUN: %scenario %t kinds 0
// KINDS: division by zero in 'divide()'{{.*}}
// KINDS: access through a null pointer{{.*}}
// KINDS: {{.*}}plain.cpp:[[@LINE+4]]: failed assertion: opaque(false)
void kinds() {
  std::puts(error_of(divide).c_str());
  std::puts(error_of([] { use(std::strlen(no_text())); }).c_str());
  std::puts(error_of([] { assert(opaque(false)); }).c_str());
}

// The allocator is the C library's here, and an overflow must not leave it locked or half changed.
// RUN: %scenario %t overflows 0
// OVERFLOWS: 54 of 54
void overflows() {
  const Pid sum = spawn(adder);
  int contained = 0;
  for (int padding = 0; padding < 288; padding += 16) {
    for (const int way : {0, 1, 2}) {
      const std::string error = error_of([=] {
        if (way == 0) overflow(padding, [] { use(std::list<std::string>(20, std::string(2000, 'x'))); });
        if (way == 1) overflow(padding, [sum] { send(sum, 0); });
        overflow(padding, [] { use(std::to_string(opaque(0.5))); });
      });
      contained += mentions(error, "stack overflow");
    }
  }
  std::printf("%d of 54\n", contained);
}

// A lock that has been released is no obstacle. One that is held is, and so is the initialiser of a static.
// RUN: for name in under_mutex under_shared_mutex in_static; do \
// RUN:   %exits 136 %run %t $name 2>&1 | FileCheck %s --check-prefix=LOCK; \
// RUN: done
// LOCK: released: division by zero
// LOCK: cannot be contained: the actor holds a lock
template <class Guard>
void under() {
  static typename Guard::mutex_type mutex;
  std::printf("released: %s\n", error_of([] {
                                  use(Guard(mutex));
                                  divide();
                                }).c_str());
  const Guard guard(mutex);
  divide();
}
void under_mutex() { under<std::unique_lock<std::mutex>>(); }
void under_shared_mutex() { under<std::shared_lock<std::shared_mutex>>(); }
void in_static() {
  std::printf("released: %s\n", error_of([] {
                                  static const int one = opaque(1);
                                  use(one), divide();
                                }).c_str());
  static const int never = (divide(), 0);
  use(never);
}

int main(int, char** arguments) {
  contain_faults();
  return run_scenario(arguments[1], {SCENARIO(kinds), SCENARIO(overflows), SCENARIO(under_mutex),
                                     SCENARIO(under_shared_mutex), SCENARIO(in_static)});
}

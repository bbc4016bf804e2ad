// A plain program has no Transaction, so only the actor fails.
// RUN: %plain -O2 -flto %s -o %t
// RUN: export RECANT_STACK=65536
#include <cassert>
#include <cstring>
#include <list>

#include "Inputs/bugs.hpp"

// RUN: %scenario %t kinds 0
// KINDS: division by zero in 'divide()'
// KINDS: access through a null pointer{{.*}}
// KINDS: {{.*}}plain.cpp:[[@LINE+4]]: failed assertion: opaque(false)
void kinds() {
  std::puts(error_of(spawn(divide)).c_str());
  std::puts(error_of(spawn([] { use(std::strlen(no_text())); })).c_str());
  std::puts(error_of(spawn([] { assert(opaque(false)); })).c_str());
}

// The allocator is the C library's here, and an overflow must not leave it locked or half changed.
// RUN: %scenario %t overflows 0
// OVERFLOWS: 54 of 54
void overflows() {
  const Pid sum = spawn(adder);
  int contained = 0;
  for (int padding = 0; padding < 288; padding += 16) {
    for (const int way : {0, 1, 2}) {
      const Pid actor = spawn([=] {
        if (way == 0) overflow(padding, [] { use(std::list<std::string>(20, std::string(2000, 'x'))); });
        if (way == 1) overflow(padding, [sum] { send(sum, 0); });
        overflow(padding, [] { use(std::to_string(opaque(0.5))); });
      });
      contained += mentions(error_of(actor), "stack overflow");
    }
  }
  std::printf("%d of 54\n", contained);
}

int main(int, char** arguments) {
  contain_faults();
  return run_scenario(arguments[1], {SCENARIO(kinds), SCENARIO(overflows)});
}

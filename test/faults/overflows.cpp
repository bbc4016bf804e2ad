// Many faults in a row, overflows of the stack above all: each is contained, and none leaves memory behind.
// RUN: rm -rf %t && mkdir %t && cd %t && ulimit -c 0
// RUN: %cxx -g -O2 -D_GLIBCXX_ASSERTIONS %s -o gcc
// RUN: env RECANT_CXX=%{clang} %cxx -gdwarf-4 -O0 -D_GLIBCXX_ASSERTIONS -fsanitize=address %s -o clang
#include <unistd.h>

#include <cassert>
#include <iostream>
#include <map>
#include <vector>

#include "Inputs/containing.hpp"

// The recursion calls the allocator, the runtime and the C library, so the overflow strikes in those.
// RUN: export RECANT_STACK=65536
// RUN: for program in gcc clang; do for setting in RECANT_THREADS=2 RECANT_SEED=1; do \
// RUN:   env $setting %run ./$program overflows 2> errors > output; \
// RUN:   grep -v '^\.*$' output | FileCheck %s --check-prefix=OVERFLOWS --match-full-lines; \
// RUN:   not grep -v 'starts again.*stack overflow\|^==.*ASan' errors; \
// RUN: done; done
// OVERFLOWS: 198 of 198 rolled back, 180 of 180 restarted
void descend_in_transactions() {
  Transaction tx;
  if (opaque(true)) descend_in_transactions();
}

void overflow_by(int way, int padding, Pid sum) {
  std::map<int, std::string> notes;
  if (way == 0) overflow(padding, [&] { notes[int(notes.size())].resize(40); });
  if (way == 1) overflow(padding, [] { use(std::string(100, 'x')); });
  if (way == 2) overflow(padding, [sum] { send(sum, 0); });
  if (way == 3) overflow(padding, [] { std::printf("%.1s", "."); });
  if (way == 4) overflow(padding, [] { use(std::to_string(opaque(0.5))); });
  if (way == 5) overflow(padding, [] { send(self(), std::string(40, 'x')), receive<std::string>(); });
  if (way == 6) overflow(padding, [] { outside([] { use(getppid()); }); });
  if (way == 7) overflow(padding, [] { use(getppid()); });
  if (way == 8)
    overflow(padding, [] {
      try {
        use(std::vector<int>().at(0));
      } catch (const std::exception&) {
      }
    });
  if (way == 9) overflow(padding, [] { std::cout << '.'; });
  use(alloca(static_cast<std::size_t>(padding) + 1));
  descend_in_transactions();
}

struct Overflow {
  int way;
  int padding;
  bool in_transaction;
};

void overflows() {
  const Pid server = supervise(
      Restarts{1000, 1h},
      [](Pid sum, const std::vector<std::string>& arguments) {
        serve([&](Overflow order) {
          if (arguments != std::vector<std::string>(9, std::string(50, 'a'))) return;
          if (!order.in_transaction) return overflow_by(order.way, order.padding, sum);
          Transaction tx;
          overflow_by(order.way, order.padding, sum);
        });
      },
      spawn(adder), std::vector<std::string>(9, std::string(50, 'a')));
  int tried[2]{};
  int contained[2]{};
  for (int way = 0; way <= 10; ++way) {
    for (int padding = 0; padding < 288; padding += 16) {
      for (const bool in_transaction : {true, false}) {
        if (way == 10 && !in_transaction) continue;
        ++tried[in_transaction];
        try {
          ask(server, Overflow{way, padding, in_transaction});
        } catch (const Fault& fault) {
          contained[true] += mentions(fault.what(), "stack overflow");
        } catch (const Ended& ended) {
          contained[false] += mentions(ended.what(), "stack overflow");
        }
      }
    }
  }
  std::printf("\n%d of %d rolled back, %d of %d restarted\n", contained[1], tried[1], contained[0], tried[0]);
}

// Memory that was kept for each fault would come to 100 MB.
// RUN: env RECANT_THREADS=2 %run ./gcc flat 2> errors | FileCheck %s --check-prefix=FLAT
// FLAT: 6000 faults, flat
void waste_and_fail(int round) {
  const std::string waste(100'000, 'x');
  use(waste);
  assert(round % 3 != 0);
  round % 3 == 1 ? divide() : overflow(0, [] { use(std::string(100, 'x')); });
}

void flat() {
  const Pid server = supervise(Restarts{1'000'000, 1h}, [] {
    serve(waste_and_fail, [](long round) {
      Transaction tx;
      waste_and_fail(int(round));
    });
  });
  int faults = 0;
  long before = 0;
  for (int round = 0; round < 2000; ++round) {
    if (round == 1000) before = peak_kibibytes();
    const auto count = [&](auto value) {
      try {
        ask(server, value);
      } catch (const std::runtime_error&) {
        ++faults;
      }
    };
    count(round);
    count(long{round});
    faults += !error_of([round] { waste_and_fail(round); }).empty();
  }
  const long growth = peak_kibibytes() - before;
  std::printf("%d faults, %s\n", faults, growth < 20'000 ? "flat" : std::to_string(growth).c_str());
}

int main(int, char** arguments) {
  contain_or_report();
  return run_scenario(arguments[1], {SCENARIO(overflows), SCENARIO(flat)});
}

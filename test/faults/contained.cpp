// What `contain_faults` contains, and what it does not.
// RUN: rm -rf %t && mkdir %t && cd %t && ulimit -c 0
// RUN: %cxx -g -O2 -D_GLIBCXX_ASSERTIONS %s -o gcc
// RUN: env RECANT_CXX=%{clang} %cxx -gdwarf-4 -O0 -D_GLIBCXX_ASSERTIONS -fsanitize=address %s -o clang
// RUN: both() { SCHEDULES=${SCHEDULES:-RECANT_THREADS=1 RECANT_THREADS=4 RECANT_SEED=1} %scenario ./gcc "$@"; \
// RUN:          SCHEDULES=RECANT_THREADS=2 %scenario ./clang "$@"; }
#include <link.h>
#include <unistd.h>

#include <cassert>
#include <csignal>
#include <iostream>
#include <map>
#include <mutex>
#include <recant/isolation.hpp>
#include <thread>
#include <vector>

#include "Inputs/bugs.hpp"

template <class Bug>
void attempt(Bug bug) {
  std::vector<int> state{1};
  const Pid other = spawn(adder);
  try {
    Transaction tx;
    state.assign(100'000, 2);
    send(other, 5);
    std::puts("never seen");
    bug();
  } catch (const Fault& fault) {
    std::printf("%s%s\n", fault.what(), state == std::vector{1} && total_of(other) == 0 ? "" : " WRONG");
  }
}

int compare_badly(const void*, const void*) { return *no_text(); }

// clang-format off
// RUN: SCHEDULES=RECANT_THREADS=2 both kinds 0
void kinds() {
  // KINDS: {{.*}}bugs.hpp:{{[0-9]+}}: division by zero
  attempt(divide);
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: access through a null pointer
  attempt([] { opaque<int*>(nullptr)[1000] = 1; use(0); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: access through a null pointer
  attempt([] { use(std::strlen(no_text())); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: access through a null pointer
  attempt([] { use(std::strtod(no_text(), nullptr)); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: access through a null pointer
  attempt([] { use(opaque<std::map<int, int>*>(nullptr)->count(1)); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: call through a null pointer
  attempt([] { opaque<void (*)()>(nullptr)(); use(0); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: trap
  attempt([] { if (opaque(true)) __builtin_trap(); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: failed assertion: opaque(1) == 2
  attempt([] { assert(opaque(1) == 2); });
  // KINDS: {{.*}}contained.cpp:[[@LINE+1]]: failed check of the C++ library: {{.*}}size()
  attempt([] { use(std::vector<int>(1)[opaque(1U)]); });
  // KINDS: {{.*}}.{{.}}pp:{{[0-9]+}}: access through a null pointer
  attempt([] { int two[2]{}; std::qsort(two, 2, sizeof(int), compare_badly); });
  // KINDS: {{.*}}bugs.hpp:{{[0-9]+}}: stack overflow
  attempt([] { overflow(0, [] {}); });
}
// clang-format on

// Without debug information there is the function, and the line of the Transaction.
// RUN: strip --strip-debug gcc -o bare && SCHEDULES=RECANT_THREADS=1 %scenario ./bare bare 0
// BARE: division by zero in 'divide()', inside the Transaction at {{.*}}contained.cpp:{{[0-9]+}}
// BARE: division by zero in 'divide()', after the call at {{.*}}bugs.hpp:{{[0-9]+}}
void bare() {
  attempt(divide);
  std::puts(error_of(divide).c_str());
}

// RUN: both nested 0
// NESTED: inner 1, outer 1
// NESTED: through both 0
// NESTED: in a destructor, with 0 in flight
// NESTED: in a handler, with none caught
// NESTED: past a checkpoint
// NESTED: in a guard, and then 7
// NESTED: masked
void nested() {
  int value = 0;
  try {
    Transaction outer;
    value = 1;
    try {
      Transaction inner;
      value = 2;
      divide();
    } catch (const Fault&) {
      std::printf("inner %d, ", value);
    }
  } catch (const Fault&) {
  }
  std::printf("outer %d\n", std::exchange(value, 0));
  const auto after_fault = [](auto bug, auto tell) {
    try {
      Transaction tx;
      bug();
    } catch (const Fault&) {
      tell();
    }
  };
  after_fault(
      [&] {
        value = 1;
        Transaction inner;
        divide();
      },
      [&] { std::printf("through both %d\n", value); });
  struct Bad {
    ~Bad() { divide(); }
  };
  after_fault(
      [] {
        const Bad bad;
        throw 1;
      },
      [] { std::printf("in a destructor, with %d in flight\n", std::uncaught_exceptions()); });
  after_fault(
      [] {
        try {
          throw 1;
        } catch (int) {
          divide();
        }
      },
      [] {});
  std::printf("in a handler, with %s caught\n", std::current_exception() ? "one" : "none");
  after_fault(
      [] {
        const auto t = check();
        divide();
        commit(t);
      },
      [] { std::puts("past a checkpoint"); });
  send(self(), 7);
  after_fault([] { receive(when([](int) { return divide(), true; }, [](int) {}), after(1h, [] {})); },
              [] { std::printf("in a guard, and then %d\n", receive<int>()); });
  after_fault(
      [] {
        outside([] {
          sigset_t all{};
          sigfillset(&all);
          pthread_sigmask(SIG_BLOCK, &all, nullptr);
        });
        divide();
      },
      [] { std::puts("masked"); });
}

// With no Transaction only the actor fails.
// RUN: both alone 0
// ALONE: unfinished line
// ALONE: {{.*}}: division by zero
// ALONE: asked: {{.*}}: division by zero
// ALONE: saved destroyed
// ALONE: {{.*}}: division by zero, and 0 was sent
// ALONE: {{.*}} was given a null Pid; then {{.*}}: division by zero
void alone() {
  const std::string error = error_of([] {
    const Noisy noisy{"a broken frame"};
    std::printf("unfinished line");
    divide();
  });
  std::printf("\n%s\n", error.c_str());
  const Pid server = spawn([] { serve([](int) { divide(); }); });
  watch(server);
  try {
    ask(server, 1);
  } catch (const Ended& ended) {
    std::printf("asked: %s\n", ended.what());
  }
  receive<Down>();
  const Pid sum = spawn(adder);
  const std::string of_open = error_of([sum] {
    const Noisy noisy{"saved"};
    const auto t = check();
    send(sum, 1);
    divide();
    commit(t);
  });
  std::printf("%s, and %d was sent\n", of_open.c_str(), total_of(sum));
  std::puts(error_of([] {
              struct Bad {
                ~Bad() { divide(); }
              } const bad;
              send(Pid(), 1);
            }).c_str());
}

// An actor that fails under another's checkpoint comes back with the rollback.
// RUN: both drawn_in 0
// DRAWN_IN: plain: ended, and then 3
// DRAWN_IN: isolated: ended, and then 3
// DRAWN_IN: savepoint: fault, and then 4
void counter() {
  std::vector<int> seen{1, 2};
  serve(
      [&](int bug) {
        seen.push_back(bug);
        if (bug == 1) overflow(0, [] { use(std::string(100, 'x')); });
        return seen.size();
      },
      [&](char) {
        Transaction tx;
        seen.clear();
        divide();
      });
}

void drawn_in() {
  Pid server = spawn(counter);
  try {
    Transaction tx;
    ask<std::size_t>(server, 1);
  } catch (const Ended&) {
    std::printf("plain: ended, and then %zu\n", ask<std::size_t>(server, 0));
  }
  server = spawn(counter);
  try {
    Transaction tx{isolated};
    ask<std::size_t>(server, 1);
  } catch (const Ended&) {
    std::printf("isolated: ended, and then %zu\n", ask<std::size_t>(server, 0));
  }
  Transaction tx{isolated};
  try {
    ask(server, 'x');
  } catch (const Fault&) {
    std::printf("savepoint: fault, and then %zu\n", ask<std::size_t>(server, 0));
  }
}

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

// These end the process, and reach the program's crash reporter. The contained ones above have not.
// RUN: dies() { %exits $1 %run ./gcc $2 2>&1 | FileCheck %s --check-prefix=$3; }
// RUN: dies 70 in_outside PROCESS
// RUN: dies 70 assertion_in_outside ASSERTION
// RUN: dies 70 under_mutex LOCK
// RUN: dies 70 under_file_lock LIBRARY
// RUN: dies 70 in_stdio LIBRARY
// RUN: dies 70 in_loader LIBRARY
// RUN: dies 1 overflow_in_loader DEEP
// RUN: dies 70 with_thread THREAD
// RUN: dies 70 wild REPORTER
// RUN: dies 70 aborting REPORTER
// PROCESS: this division by zero cannot be contained: it is in the runtime or in process code
// ASSERTION: Assertion `opaque(false)' failed
// LOCK: cannot be contained: the actor holds a lock
// LIBRARY: cannot be contained: the C library may hold a lock
// DEEP: cannot be contained: the C library may hold a lock
// DEEP: overflowed its stack of 65536 bytes
// THREAD: cannot be contained: a thread that the actor started is still running
// REPORTER: the reporter has it
std::mutex mutex;

void in_outside() {
  attempt([] { outside(divide); });
}
void assertion_in_outside() {
  outside([] { assert(opaque(false)); });
}
void under_mutex() {
  const std::scoped_lock lock(mutex);  // recant-allow
  divide();
}
void under_file_lock() {
  flockfile(stdout);  // recant-allow
  divide();
}
void in_stdio() { std::fprintf(std::tmpfile(), "%s%n", "x", opaque<int*>(nullptr) + 1); }
void in_loader() {
  dl_iterate_phdr([](dl_phdr_info*, std::size_t, void*) { return divide(), 0; }, nullptr);
}
void overflow_in_loader() {
  dl_iterate_phdr([](dl_phdr_info*, std::size_t, void*) { return overflow(0, [] {}), 0; }, nullptr);
}
void with_thread() {
  std::thread thread([] { pause(); });
  divide();
  thread.join();
}
void wild() {
  attempt([] { use(*opaque(no_text() + (1L << 40)) + 1); });
}
void aborting() {
  attempt([] { std::abort(); });
}

// RUN: SCHEDULES=RECANT_THREADS=1 %scenario ./gcc too_late 1
// TOO_LATE: recant: actor {{.*}} failed: recant: contain_faults was called during a run; call it before run()
void too_late() { contain_faults(); }

int main(int, char** arguments) {
  for (const int number : {SIGSEGV, SIGFPE, SIGILL, SIGABRT}) {
    std::signal(number, [](int) {
      use(write(STDERR_FILENO, "the reporter has it\n", 20));
      _exit(70);
    });
  }
  contain_faults();
  return run_scenario(arguments[1],
                      {SCENARIO(kinds), SCENARIO(bare), SCENARIO(nested), SCENARIO(alone), SCENARIO(drawn_in),
                       SCENARIO(overflows), SCENARIO(flat), SCENARIO(in_outside),
                       SCENARIO(assertion_in_outside), SCENARIO(under_mutex), SCENARIO(under_file_lock),
                       SCENARIO(in_stdio), SCENARIO(in_loader), SCENARIO(overflow_in_loader),
                       SCENARIO(with_thread), SCENARIO(wild), SCENARIO(aborting), SCENARIO(too_late)});
}

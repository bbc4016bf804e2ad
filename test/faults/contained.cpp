// Each kind of bug that `contain_faults` contains, in each place where an actor can have it.
// RUN: rm -rf %t && mkdir %t && cd %t && ulimit -c 0
// RUN: %cxx -g -O2 -D_GLIBCXX_ASSERTIONS %s -o gcc
// RUN: env RECANT_CXX=%{clang} %cxx -gdwarf-4 -O0 -D_GLIBCXX_ASSERTIONS -fsanitize=address %s -o clang
// RUN: both() { SCHEDULES=${SCHEDULES:-RECANT_THREADS=1 RECANT_THREADS=4 RECANT_SEED=1} %scenario ./gcc "$@"; \
// RUN:          SCHEDULES=RECANT_THREADS=2 %scenario ./clang "$@"; }
#include <cassert>
#include <csignal>
#include <map>
#include <recant/isolation.hpp>
#include <vector>

#include "Inputs/containing.hpp"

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
// BARE: division by zero in 'divide()', inside the Transaction at {{.*}}containing.hpp:{{[0-9]+}}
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

int main(int, char** arguments) {
  contain_or_report();
  return run_scenario(
      arguments[1], {SCENARIO(kinds), SCENARIO(bare), SCENARIO(nested), SCENARIO(alone), SCENARIO(drawn_in)});
}

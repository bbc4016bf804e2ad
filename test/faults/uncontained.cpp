// What `contain_faults` cannot contain ends the process, and reaches the program's crash reporter.
// RUN: rm -rf %t && mkdir %t && cd %t && ulimit -c 0
// RUN: %cxx -g -O2 -D_GLIBCXX_ASSERTIONS %s -o gcc
#include <link.h>
#include <unistd.h>

#include <cassert>
#include <mutex>
#include <thread>

#include "Inputs/containing.hpp"

// RUN: export RECANT_STACK=65536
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
  contain_or_report();
  return run_scenario(arguments[1], {SCENARIO(in_outside), SCENARIO(assertion_in_outside),
                                     SCENARIO(under_mutex), SCENARIO(under_file_lock), SCENARIO(in_stdio),
                                     SCENARIO(in_loader), SCENARIO(overflow_in_loader), SCENARIO(with_thread),
                                     SCENARIO(wild), SCENARIO(aborting), SCENARIO(too_late)});
}

// The script that gdb finds in a program which includes only <recant/actor.hpp>.
// REQUIRES: gdb, ptrace
//
// RUN: rm -rf %t && mkdir %t && cd %t && %cxx -g %s -o program
// RUN: debug() { %run %{gdb} -nx -batch -iex 'set debuginfod enabled off' "$@" 2>&1; }
//
// Tracked pages and trapped calls do not stop it, not even in a step. The crash does.
// RUN: %run ./program live
// RUN: debug -iex 'add-auto-load-safe-path /' -ex 'break change' -ex run -ex next -ex next -ex continue \
// RUN:   -ex 'info actors' -ex 'actor-backtrace clerk -full' -ex 'actor-backtrace 1.1' -ex 'actor-gcore core' \
// RUN:   -ex 'actor-backtrace 9.9' -ex 'info actors' -ex 'backtrace 1' ./program > live
// RUN: FileCheck %s --check-prefixes=LIVE,BOTH --implicit-check-not=SIGSYS --implicit-check-not=Python < live
//
// Where gdb does not trust the program, the installed copy does the same.
// RUN: debug -iex 'set auto-load off' -ex 'source %{source}/tools/recant_gdb.py' -ex 'info actors' \
// RUN:   -ex 'actor-backtrace clerk -full' -ex 'actor-backtrace 1.1' ./program core > dead
// RUN: FileCheck %s --check-prefix=BOTH < dead
// RUN: rm core
//
// It needs no symbol table either.
// RUN: strip program
// RUN: debug -ex 'source %{source}/tools/recant_gdb.py' -ex run -ex 'info actors' ./program > stripped
// RUN: FileCheck %s --check-prefix=STRIPPED < stripped
#include <unistd.h>

#include <recant/actor.hpp>
#include <string>
#include <vector>

using namespace recant;

struct Order {};

void serve_desk(int desk) {
  receive([](Order) {}, when([](const std::string&) { return false; }, [](std::string) {}));
}

void clerk() {
  send(self(), 1.5);
  serve_desk(42);
}

// LIVE: Breakpoint 2, change
void change(std::vector<int>& table) {
  table[500'000] = 1;
  table[900'000] = getppid();
  table[100'000] = 3;
  // LIVE-NEXT: table[500'000] = 1;
  // LIVE-NEXT: table[900'000] = getppid();
  // LIVE-NEXT: table[100'000] = 3;
}

const int constant = 0;

// A write to a page that is protected, but not by Recant.
// LIVE: (signal SIGSEGV), {{.*}}crash
void crash(const int* target) { *const_cast<volatile int*>(target) = 1; }

void boss(bool crashes) {
  spawn(clerk);
  sleep_for(std::chrono::hours(1));  // Under a seed this ends when the clerk is parked.
  std::vector<int> table(1'000'000);
  Transaction tx;
  change(table);
  if (crashes) crash(&constant);
}

int main(int count, char**) {
  setenv("RECANT_SEED", "1", 1);
  return run(boss, count == 1);
}

// BOTH: actor 'boss' <1.1> runs on thread 1; 0 messages in its mailbox
// BOTH-NEXT: actor 'clerk' <2.1> waits in receive for Order or std::string (guarded) at {{.*}}gdb.cpp:{{[0-9]+}}; 1 message in its mailbox
// BOTH-NEXT: actor 'clerk' <2.1> waits
// BOTH-NEXT: in recant::detail::take
// BOTH: in serve_desk (desk=42) at {{.*}}gdb.cpp
// BOTH: in clerk () at {{.*}}gdb.cpp
// BOTH: actor 'boss' <1.1> runs
// BOTH-NEXT: #0 {{.*}}crash
// BOTH: in boss (crashes=true)
// LIVE: There is no actor 9.9
// LIVE: #0 {{.*}}crash
// STRIPPED: (signal SIGSEGV)
// STRIPPED: actor 'clerk' <2.1> waits in receive for Order

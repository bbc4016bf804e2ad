// For the instrumented programs that contain their faults.
#pragma once

#include <unistd.h>

#include <csignal>
#include <vector>

#include "bugs.hpp"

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

/// Only a fault that is not contained may reach the crash reporter.
inline void contain_or_report() {
  for (const int number : {SIGSEGV, SIGFPE, SIGILL, SIGABRT}) {
    std::signal(number, [](int) {
      use(write(STDERR_FILENO, "the reporter has it\n", 20));
      _exit(70);
    });
  }
  contain_faults();
}

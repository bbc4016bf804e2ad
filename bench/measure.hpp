// Every workload prints one line: a result that the runner checks, and what it measured.
#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

namespace bench {

inline long argument(int argc, char** argv, int index) {
  if (index < argc) return std::atol(argv[index]);
  std::fprintf(stderr, "%s: argument %d is missing\n", argv[0], index);
  std::exit(2);
}

inline long nanoseconds() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Resident memory and page tables, in bytes.
inline long memory() {
  std::ifstream status("/proc/self/status");
  long total = 0;
  for (std::string word; status >> word;) {
    long kilobytes = 0;
    if ((word == "VmRSS:" || word == "VmPTE:") && status >> kilobytes) total += kilobytes * 1024;
  }
  return total;
}

inline void report(long result, long measured) { std::printf("%ld %ld\n", result, measured); }

}  // namespace bench

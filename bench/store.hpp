#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>

namespace bench {

/// Where the runner wants the store, which is removed first.
inline std::string new_store() {
  const char* const given = std::getenv("BENCH_STORE");
  const std::string path = given != nullptr ? given : "bench.db";
  for (const char* const suffix : {"", "-wal", "-shm"}) std::remove((path + suffix).c_str());
  return path;
}

}  // namespace bench

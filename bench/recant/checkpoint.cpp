// checkpoint COUNT: check and commit, with half a KiB of state on the heap.
#include <numeric>
#include <recant/actor.hpp>
#include <vector>

#include "../measure.hpp"

using namespace recant;

void counter(long count) {
  std::vector<long> state(64);
  const long began = bench::nanoseconds();
  for (long i = 0; i < count; ++i) {
    const Checkpoint t = check();
    ++state[i % 64];
    commit(t);
  }
  bench::report(std::accumulate(state.begin(), state.end(), 0L), bench::nanoseconds() - began);
}

int main(int argc, char** argv) { return run(counter, bench::argument(argc, argv, 1)); }

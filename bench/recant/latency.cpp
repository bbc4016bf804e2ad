// latency SAMPLES: beside an actor that never waits, a client sleeps for a millisecond and then makes a
// request. It measures the 99th percentile of what that takes beyond the millisecond.
#include <algorithm>
#include <recant/service.hpp>
#include <vector>

#include "../measure.hpp"

using namespace recant;

void client(long samples) {
  const Pid busy = spawn([] {
    for (volatile bool spins = true; spins;) {
    }
  });
  const Pid server = spawn([] { serve([](long count) { return count + 1; }); });
  std::vector<long> delays;
  long count = 0;
  while (count < samples) {
    const long began = bench::nanoseconds();
    sleep_for(std::chrono::milliseconds(1));
    count = ask<long>(server, count);
    delays.push_back(bench::nanoseconds() - began - 1'000'000);
  }
  stop(busy);
  std::ranges::sort(delays);
  bench::report(count, delays[samples * 99 / 100]);
}

int main(int argc, char** argv) { return run(client, bench::argument(argc, argv, 1)); }

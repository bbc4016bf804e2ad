// asleep MILLISECONDS: the processor time that a program uses while its only actor sleeps.
#include <ctime>
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

void sleeper(long milliseconds) {
  sleep_for(std::chrono::milliseconds(100));  // The threads are still starting.
  const std::clock_t before = std::clock();
  sleep_for(std::chrono::milliseconds(milliseconds));
  bench::report(milliseconds, (std::clock() - before) * (1'000'000'000 / CLOCKS_PER_SEC));
}

int main(int argc, char** argv) { return run(sleeper, bench::argument(argc, argv, 1)); }

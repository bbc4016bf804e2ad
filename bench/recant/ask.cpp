// ask ROUND_TRIPS
#include <recant/service.hpp>

#include "../measure.hpp"

using namespace recant;

void successor() {
  serve([](long count) { return count + 1; });
}

void asker(long round_trips) {
  const long began = bench::nanoseconds();
  const Pid server = spawn(successor);
  long count = 0;
  while (count < round_trips) count = ask<long>(server, count);
  bench::report(count, bench::nanoseconds() - began);
}

int main(int argc, char** argv) { return run(asker, bench::argument(argc, argv, 1)); }

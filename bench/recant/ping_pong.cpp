// ping_pong ROUND_TRIPS
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

struct Ping {
  Pid from;
  long count;
};

void pong() {
  for (;;) {
    const Ping ping = receive<Ping>();
    send(ping.from, ping.count + 1);
  }
}

void ping(long round_trips) {
  const long began = bench::nanoseconds();
  const Pid peer = spawn(pong);
  long count = 0;
  while (count < round_trips) {
    send(peer, Ping{self(), count});
    count = receive<long>();
  }
  bench::report(count, bench::nanoseconds() - began);
}

int main(int argc, char** argv) { return run(ping, bench::argument(argc, argv, 1)); }

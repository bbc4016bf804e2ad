// cores WORKLOAD ITEMS: work that a second core should halve. The result is the number of items.
#include <recant/service.hpp>
#include <vector>

#include "../measure.hpp"

using namespace recant;

struct Done {
  long items;
};

/// Takes about four cycles for each round.
[[gnu::noinline]] long compute(long rounds) {
  unsigned long state = 1;
  for (long round = 0; round < rounds; ++round) {
    state = state * 6364136223846793005UL + 1;
    asm volatile("" : "+r"(state));
  }
  return 1;
}

constexpr long half_a_microsecond = 400;

long await_all(long actors) {
  long items = 0;
  while (actors-- > 0) items += receive<Done>().items;
  return items;
}

long pipeline(long items) {
  constexpr long in_flight = 512;
  Pid next = self();
  for (int stage = 0; stage < 8; ++stage) {
    next = spawn([next] { serve([&](long item) { send(next, item * compute(half_a_microsecond)); }); });
  }
  long arrived = 0;
  for (long sent = 0; sent < items; ++sent) {
    if (sent >= in_flight) arrived += receive<long>();
    send(next, 1L);
  }
  while (arrived < items) arrived += receive<long>();
  return arrived;
}

long farm(long items) {
  std::vector<Pid> servers(32);
  for (Pid& server : servers)
    server = spawn([] { serve([](long) { return compute(4 * half_a_microsecond); }); });
  constexpr long clients = 64;
  for (long client = 1; client <= clients; ++client) {
    spawn([=, boss = self()] {
      long done = 0;
      for (long seed = client; done < items / clients;)
        done += ask<long>(servers[(seed = seed * 48271 % 2147483647) % 32], 0L);
      send(boss, Done{done});
    });
  }
  return await_all(clients);
}

void chatter(Pid boss, long items) {
  const Pid partner = spawn([] { serve([](long count) { return count + 1; }); });
  long count = 0;
  while (count < items) count = ask<long>(partner, count);
  send(boss, Done{count});
}

long pairs(long items) {
  constexpr long count = 8;
  for (long pair = 0; pair < count; ++pair) spawn(chatter, self(), items / count);
  return await_all(count);
}

/// Sixteen clients talk to four servers, and four other actors compute for about as long in all.
long chatter_beside_computations(long items) {
  std::vector<Pid> servers(4);
  for (Pid& server : servers) server = spawn([] { serve([](long count) { return count + 1; }); });
  for (int client = 0; client < 16; ++client) {
    spawn([=, boss = self()] {
      long count = 0;
      while (count < items / 16) count = ask<long>(servers[count % 4], count);
      send(boss, Done{count});
    });
  }
  for (int actor = 0; actor < 4; ++actor)
    spawn([=, boss = self()] { send(boss, Done{compute(30 * items) - 1}); });
  return await_all(20);
}

void boss(long workload, long items) {
  long (*const workloads[])(long) = {pipeline, farm, pairs, chatter_beside_computations};
  const long began = bench::nanoseconds();
  const long done = workloads[workload](items);
  bench::report(done, bench::nanoseconds() - began);
}

int main(int argc, char** argv) {
  return run(boss, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2));
}

// ring ACTORS HOPS
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

void member(Pid next) {
  for (;;) send(next, receive<long>() + 1);
}

void head(long actors, long hops) {
  const long began = bench::nanoseconds();
  Pid next = self();
  for (long i = 1; i < actors; ++i) next = spawn(member, next);
  long count = 0;
  while (count < hops) {
    send(next, count + 1);
    count = receive<long>();
  }
  bench::report(count, bench::nanoseconds() - began);
}

int main(int argc, char** argv) {
  return run(head, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2));
}

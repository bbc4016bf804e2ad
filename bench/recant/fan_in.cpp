// fan_in SENDERS MESSAGES_EACH
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

void sender(Pid to, long messages) {
  for (long i = 1; i <= messages; ++i) send(to, i);
}

void collector(long senders, long messages) {
  const long began = bench::nanoseconds();
  for (long i = 0; i < senders; ++i) spawn(sender, self(), messages);
  long sum = 0;
  for (long i = 0; i < senders * messages; ++i) sum += receive<long>();
  bench::report(sum, bench::nanoseconds() - began);
}

int main(int argc, char** argv) {
  return run(collector, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2));
}

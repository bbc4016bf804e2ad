// rollback INVOLVED UNINVOLVED QUESTIONS ROUNDS: times rollbacks that reach INVOLVED actors, each of which
// has answered QUESTIONS messages.
#include <recant/actor.hpp>
#include <vector>

#include "../measure.hpp"

using namespace recant;

void counter() {
  for (long count = 0;;) send(receive<Pid>(), ++count);
}

long ask_all(const std::vector<Pid>& counters) {
  long sum = 0;
  for (const Pid each : counters) {
    send(each, self());
    sum += receive<long>();
  }
  return sum;
}

void boss(long involved, long uninvolved, long questions, long rounds) {
  for (long i = 0; i < uninvolved; ++i) ask_all({spawn(counter)});
  std::vector<Pid> counters(involved);
  for (Pid& each : counters) each = spawn(counter);
  long elapsed = 0;
  for (long round = 0; round < rounds; ++round) {
    const Checkpoint t = check();
    if (t.attempt() == 0) {
      for (long i = 0; i < questions; ++i) ask_all(counters);
      rollback(t, bench::nanoseconds());
    }
    elapsed += bench::nanoseconds() - t.reason<long>().value_or(0);
    commit(t);
  }
  bench::report(ask_all(counters), elapsed);
}

int main(int argc, char** argv) {
  return run(boss, bench::argument(argc, argv, 1), bench::argument(argc, argv, 2),
             bench::argument(argc, argv, 3), bench::argument(argc, argv, 4));
}

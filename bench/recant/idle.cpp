// idle ACTORS: the memory that actors take once they have waited for three seconds.
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

void sleeper(Pid boss) {
  send(boss, 1L);
  receive<char>();
}

void boss(long actors) {
  const long before = bench::memory();
  long started = 0;
  for (long i = 0; i < actors; ++i) {
    spawn(sleeper, self());
    started += receive<long>();
  }
  sleep_for(std::chrono::seconds(3));
  bench::report(started, bench::memory() - before);
}

int main(int argc, char** argv) { return run(boss, bench::argument(argc, argv, 1)); }

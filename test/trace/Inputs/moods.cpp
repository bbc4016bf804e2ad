// One program with several behaviours, since each compile costs seconds.
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <recant/actor.hpp>
#include <string>
#include <string_view>
#include <vector>

using namespace recant;

template <class T, char Mark>
struct Wrapped {};

void echo() { send(receive<Pid>(), 1); }

void calm() {
  send(spawn(echo), self());
  receive<int>();
}

void hostile() {
  const Checkpoint t = check();
  send(self(), Wrapped<std::vector<std::string>&, '"'>{});
  if (t.attempt() == 0) rollback(t, std::string("</script> & \"caf\xe9\"\n;"));
  commit(t);
}

void crash(int signal) {
  calm();
  outside([&] { std::raise(signal); });
}

// Breaks when it has to try again: an injected rollback shows that.
void fragile() {
  const Checkpoint t = check();
  commit(t);
  std::printf("attempt %d\n", t.attempt());
}

int main(int /*argc*/, char** argv) {
  const std::string_view mood = argv[1];
  if (mood == "hostile") return run(hostile);
  if (mood == "crash") return run(crash, std::atoi(argv[2]));
  if (mood == "fragile") return run(fragile);
  if (mood == "twice") run(hostile);
  return run(calm);
}

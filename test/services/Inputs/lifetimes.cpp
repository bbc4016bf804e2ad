// Supervision, stop and timers, and their undo.
#include <iostream>
#include <recant/service.hpp>

using namespace recant;
using namespace std::chrono_literals;

struct Count {};
struct Poison {};
struct Tick {
  int id;
};
struct Cancelled {};

void counter() {
  int count = 0;
  serve([&](Count) { return ++count; }, [](Poison) { throw std::runtime_error("poisoned"); });
}

void guest() {
  struct Goodbye {
    ~Goodbye() { std::cout << "goodbye\n"; }
  } goodbye;
  counter();
}

void story() {
  Pid kept = supervise(Restarts{2, 60s}, counter);
  watch(kept);
  ask<int>(kept, Count{});
  std::cout << "count " << ask<int>(kept, Count{}) << '\n';
  send(kept, Poison{});
  std::cout << "after a restart " << ask<int>(kept, Count{}) << '\n';
  send(kept, Poison{});
  send(kept, Poison{});
  std::cout << "gave up: " << (receive<Down>().error.find("poisoned") != std::string::npos) << '\n';

  Pid visitor = spawn(guest);
  watch(visitor);
  ask<int>(visitor, Count{});
  Timer ticks = send_every(self(), 5ms, Tick{1});
  try {
    Transaction tx;
    stop(visitor);
    receive<Down>();
    send_after(self(), 10ms, Tick{2});
    ticks.cancel();
    throw Cancelled{};
  } catch (Cancelled) {
    std::cout << "still there: " << ask<int>(visitor, Count{}) << '\n';
  }
  int sum = 0;
  for (int i = 0; i < 20; ++i) sum += receive<Tick>().id;
  ticks.cancel();
  std::cout << "ticks " << sum << '\n';
  stop(visitor);
  bool clean = receive<Down>().error.empty();
  std::cout << "stopped cleanly: " << clean << '\n';
}

int main() { return run(story); }

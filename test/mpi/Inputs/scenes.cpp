// scenes NAME: one way in which a run on three nodes goes or ends.
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <ctime>
#include <functional>
#include <iostream>
#include <map>
#include <recant/actor.hpp>
#include <stdexcept>
#include <string>

using namespace recant;
using namespace std::chrono_literals;

struct Done {};
struct Local {
  std::function<void()> work;
};

void report_node(Pid to) { send(to, this_node()); }

void placement() {
  for (int spawns = 0; spawns < 4; ++spawns) {
    spawn(report_node, self());
    std::cout << receive<int>() << ' ';
  }
  spawn([](Pid to, const Local&) { report_node(to); }, self(), Local{});
  std::cout << "and " << receive<int>() << " of " << nodes() << '\n';
}

void talker() {
  for (int line = 0; line < 2000; ++line) {
    std::cout << this_node() << ' ' << line << ' ' << std::string(line % 300, 'x') << ".\n";
    on_commit([line = ++line] { std::printf("%d %d .\n", this_node(), line); });
  }
}

void lines() {
  for (int node = 0; node < nodes(); ++node) spawn_on(node, talker);
}

void thrower() { throw std::runtime_error("broken on node " + std::to_string(this_node())); }

void failure() {
  watch(spawn_on(1, thrower));
  std::cout << "watched: " << receive<Down>().error << '\n';
  spawn_on(2, thrower);
}

void refusal() {
  watch(spawn_on(1, [first = self()] { send(first, Local{}); }));  // recant-allow
  std::cout << receive<Down>().error << '\n';
}

struct Farewell {
  int state = 0;
  ~Farewell() { std::cout << "stopped in state " << state << '\n'; }
};

void holder(Pid first) {
  Farewell farewell;
  const Checkpoint checkpoint = check();
  farewell.state = 1;
  send(first, 1);
  receive<Done>();
  commit(checkpoint);
}

void deadlock() {
  spawn_on(2, holder, self());
  receive<int>();
  receive<Done>();
}

void relay(int hops, Pid first) {
  std::cout << "relay " << hops << '\n';
  hops > 0 ? static_cast<void>(spawn_on(1 + hops % 2, relay, hops - 1, first)) : send(first, Done{});
  receive<Done>();
}

/// The commit has far to go, and `quit` overtakes it.
void quitting() {
  spawn_on(1, [] {
    for (;;) sleep_for(1h);
  });
  const Checkpoint checkpoint = check();
  spawn_on(1, relay, 20, self());
  receive<Done>();
  quit(7);
  commit(checkpoint);
}

void crash() {
  std::cout << "final\n";
  const Checkpoint checkpoint = check();
  std::cout << "UNFINISHED\n";
  spawn_on(1, [] {
    std::cout << "UNFINISHED\n";
    sleep_for(100ms);
    outside([] { std::raise(SIGKILL); });
  });
  receive<Done>();
  commit(checkpoint);
}

/// The first actor holds its node's only worker until another node has acted on its spawn.
void blocked() {
  spawn_on(1, [] { outside([] { std::fclose(std::fopen("signal", "w")); }); });
  outside([] {
    while (access("signal", F_OK) != 0) usleep(1000);
  });
  std::cout << "unblocked\n";
}

void idle() {
  spawn_on(1, [] {
    const std::clock_t before = std::clock();
    sleep_for(1s);
    std::cout << (std::clock() - before < CLOCKS_PER_SEC / 5 ? "napped\n" : "SPUN\n");
  });
}

/// Node 2 is often sent to before node 1's spawn has reached it, in slots that are used again and again.
void churn() {
  for (int round = 0; round < 300; ++round) {
    const Checkpoint checkpoint = check();
    spawn_on(1, [first = self()] { send(first, spawn_on(2, [] { send(receive<Pid>(), Done{}); })); });
    send(receive<Pid>(), self());
    if (checkpoint.attempt() < round % 2) rollback(checkpoint);
    receive<Done>();
    commit(checkpoint);
  }
  std::cout << "churned\n";
}

int main(int argc, char** argv) {
  const std::map<std::string, void (*)()> scenes{
      {"placement", placement}, {"lines", lines},       {"failure", failure}, {"refusal", refusal},
      {"deadlock", deadlock},   {"quitting", quitting}, {"crash", crash},     {"blocked", blocked},
      {"idle", idle},           {"churn", churn}};
  if (argc == 1) return nodes() == 3 ? 0 : 1;
  int status = 0;
  for (int index = 1; index < argc; ++index) {
    status = run(scenes.at(argv[index]));
    std::cout << argv[index] << " returned " << status << " on node " << this_node() << std::endl;
  }
  return status;
}

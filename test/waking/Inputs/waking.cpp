// Usage: waking CASE
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <map>
#include <recant/service.hpp>
#include <string>
#include <thread>

using namespace recant;
using namespace std::chrono_literals;

struct Never {};
struct Cancelled {};

void signal_self(int number) {
  outside([&] { kill(getpid(), number); });
}

/// The thread sends only once the run has nothing else to wait for.
void thread_sends() {
  const Pid caller = self();
  outside([&] {
    std::thread([caller, alive = KeepAlive()] {
      std::this_thread::sleep_for(20ms);
      send(caller, 7);
      std::this_thread::sleep_for(20ms);
    }).detach();
  });
  std::cout << "got " << receive<int>() << '\n';
  receive<Never>();
}

void two_watchers() {
  const Pid first = self();
  spawn_on(nodes() - 1, [first] {
    watch_signal(SIGUSR1);
    watch_signal(SIGUSR1);
    spawn_on(this_node(), [first] {
      watch_signal(SIGUSR1);
      signal_self(SIGUSR1);
      send(first, receive<Signal>().number);
    });
    send(first, receive<Signal>().number);
    receive([&](Signal) { send(first, 0); }, after(10ms, [&] { send(first, SIGUSR1); }));
  });
  for (int i = 0; i < 3; ++i)
    std::cout << "got " << (receive<int>() == SIGUSR1 ? "SIGUSR1" : "too much") << '\n';
}

void idle() {
  watch_signal(SIGTERM);
  std::cout << "ready" << std::endl;
  std::cout << "got " << receive<Signal>().number << '\n';
}

#ifdef RECANT_INSTRUMENTED
void undone() {
  Checkpoint t = check();
  if (t.attempt() == 0) {
    watch_signal(SIGUSR1);
    const KeepAlive alive;
    rollback(t);
  }
  commit(t);
  struct sigaction action{};
  outside([&] { sigaction(SIGUSR1, nullptr, &action); });
  std::cout << (action.sa_handler == SIG_DFL ? "default" : "still watched") << '\n';
  receive<Never>();
}

void put_back() {
  Checkpoint t = check();
  watch_signal(SIGUSR1);
  if (t.attempt() == 0) signal_self(SIGUSR1);
  receive<Signal>();
  if (t.attempt() < 2) rollback(t);
  commit(t);
  receive([](Signal) { std::cout << "twice\n"; }, after(10ms, [] { std::cout << "once\n"; }));
}
#endif

int main(int /*argc*/, char** argv) {
  const std::map<std::string, void (*)()> cases{
      {"thread", thread_sends}, {"two", two_watchers},
      {"idle", idle},           {"bad", [] { watch_signal(SIGKILL); }},
#ifdef RECANT_INSTRUMENTED
      {"undone", undone},       {"put-back", put_back},
#endif
  };
  return run(cases.at(argv[1]));
}

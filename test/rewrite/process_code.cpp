// What only a thread or a signal handler runs is not actor code, even if it sends.
// RUN: %rewrite && %build_rewritten && %expect_output
#include <csignal>
#include <cstdio>
#include <mutex>
#include <recant/actor.hpp>
#include <thread>
#include <vector>

using namespace recant;

std::mutex mutex;
std::vector<int> journal;
std::vector<std::thread> threads;
volatile std::sig_atomic_t signals = 0;

void announce(Pid to, int number) {
  const std::lock_guard lock(mutex);
  journal.push_back(number);
  send(to, number);
}

void reactor(Pid to) { announce(to, 1); }

// CHECK: void on_first(int) { signals = signals + 1; }
void on_first(int) { signals = signals + 1; }
// CHECK: void on_second(int) { signals = signals + 2; }
void on_second(int) { signals = signals + 2; }

extern "C" int in_a_c_file();

// CHECK: rt::enter_library(RECANT_SITE); return in_a_c_file();
inline int calls_c() { return in_a_c_file(); }

int main() {
  std::signal(SIGUSR1, on_first);
  struct sigaction action = {};
  action.sa_handler = on_second;
  sigaction(SIGUSR2, &action, nullptr);
  std::raise(SIGUSR1);
  std::raise(SIGUSR2);
  return run([] {
    outside([me = self()] {
      threads.emplace_back(reactor, me).join();
      std::thread([me] { announce(me, 2); }).join();
    });
    const int sum = receive<int>() + receive<int>();
    // OUT: 3 2 3
    std::printf("%d %zu %d\n", sum, journal.size(), signals);
  });
}

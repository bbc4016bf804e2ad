// Lets one test program hold several scenarios, since compiling takes far longer than running.
#pragma once

#include <cstdio>
#include <cstring>
#include <initializer_list>
#include <recant/actor.hpp>

using namespace recant;
using namespace std::chrono_literals;

struct Scenario {
  const char* name;
  void (*first_actor)();
};

#define SCENARIO(function) \
  Scenario { #function, function }

inline int run_scenario(const char* name, std::initializer_list<Scenario> scenarios) {
  for (const Scenario& scenario : scenarios) {
    if (std::strcmp(scenario.name, name) == 0) return run(scenario.first_actor);
  }
  return 2;
}

/// Says when it is destroyed.
struct Noisy {
  const char* name;
  ~Noisy() { std::printf("%s destroyed\n", name); }
};

/// Adds each number that it is sent, and tells its total to each `Pid`.
inline void adder() {
  for (int total = 0;;) receive([&](int amount) { total += amount; }, [&](Pid from) { send(from, total); });
}

inline int total_of(Pid adder) {
  send(adder, self());
  return receive<int>();
}

// What breaks fiber libraries. A plain build and an instrumented one must agree.
// RUN: %plain -O2 %s -o %t.plain && %cxx -O2 %s -o %t
#include <cerrno>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "Inputs/scenario.hpp"

/// Runs many copies of an actor, so that they interleave and change threads, and counts those that saw no
/// fault.
void crowd(bool (*body)(int)) {
  constexpr int actors = 32;
  for (int i = 0; i < actors; ++i) spawn([body, i](Pid boss) { send(boss, body(i)); }, self());
  int sound = 0;
  for (int i = 0; i < actors; ++i) sound += receive<bool>() ? 1 : 0;
  std::printf("%d sound\n", sound);
}

// RUN: %scenario in_catch 0 && %plain_scenario in_catch 0
void in_catch() {
  crowd([](int number) {
    try {
      try {
        throw std::runtime_error(std::to_string(number));
      } catch (...) {
        sleep_for(1ms);
        throw;
      }
    } catch (const std::exception& error) {
      return error.what() == std::to_string(number);
    }
  });
}
// IN_CATCH: 32 sound

// RUN: %scenario unwinding 0 && %plain_scenario unwinding 0
void unwinding() {
  crowd([](int number) {
    struct Sleeper {
      int& in_flight;
      ~Sleeper() {
        sleep_for(1ms);
        in_flight = std::uncaught_exceptions();
      }
    };
    int in_flight = 0;
    try {
      const Sleeper sleeper{in_flight};
      throw int{number};
    } catch (int thrown) {
      return thrown == number && in_flight == 1 && std::uncaught_exceptions() == 0;
    }
  });
}
// UNWINDING: 32 sound

// RUN: %scenario own_errno 0 && %plain_scenario own_errno 0
void own_errno() {
  crowd([](int number) {
    bool sound = true;
    for (int round = 0; round < 50; ++round) {
      errno = number;
      sleep_for(20us);
      sound = sound && errno == number;
      static_cast<void>(std::strtol("99999999999999999999999", nullptr, 10));
      sound = sound && errno == ERANGE;
    }
    return sound;
  });
}
// OWN_ERRNO: 32 sound

// RUN: %scenario catch_all 0 && %plain_scenario catch_all 0
void catch_all() {
  spawn([] {
    const Noisy local{"local"};
    for (;;) {
      try {
        receive<int>();
      } catch (...) {
        std::puts("handler");
      }
    }
  });
}
// CATCH_ALL: handler
// CATCH_ALL: local destroyed

// RUN: %scenario unstoppable 0 && %plain_scenario unstoppable 0
void unstoppable() {
  spawn([]() noexcept { receive<int>(); });
  spawn([] {
    for (;;) {
      try {
        try {
          receive<int>();
        } catch (...) {
          throw std::runtime_error("wrapped");
        }
      } catch (const std::exception&) {
      }
    }
  });
  spawn([] {
    const Noisy local{"the last"};
    receive<int>();
  });
}
// UNSTOPPABLE: the last destroyed

// RUN: %scenario deep 1 && %plain_scenario deep 1
int descend(int depth) {
  volatile char frame[256] = {};
  return depth == 0 ? frame[0] : descend(depth - 1) + frame[1];
}
void deep() {
  std::puts("final");
  spawn(descend, 100'000);
}
// DEEP: final
// DEEP: recant: actor {{('descend' )?}}<{{.*}}> overflowed its stack of 8388608 bytes; set RECANT_STACK {{.*}}
// RUN: env RECANT_STACK=80000000 %run %t deep

// RUN: %scenario large_local 1 && %plain_scenario large_local 1
void large_local() {
  volatile char large[9'000'000];
  large[0] = 1;
  std::printf("%d\n", large[0]);
}
// LARGE_LOCAL: recant: actor {{.*}} overflowed its stack {{.*}}

// RUN: %scenario whole_lines 0 && %plain_scenario whole_lines 0
void whole_lines() {
  crowd([](int) {
    std::printf("one ");
    sleep_for(100us);
    std::printf("line\n");
    return true;
  });
}
// WHOLE_LINES-COUNT-32: one line
// WHOLE_LINES: 32 sound

// A program with no recovery calls records no history.
// RUN: env RECANT_STATS=1 %run %t whole_lines 2>&1 | FileCheck %s --check-prefix=STATS
// STATS-DAG: peak history 0{{$}}
// STATS-DAG: bytes saved 0{{$}}

int main(int, char** argv) {
  return run_scenario(argv[1],
                      {SCENARIO(in_catch), SCENARIO(unwinding), SCENARIO(own_errno), SCENARIO(catch_all),
                       SCENARIO(unstoppable), SCENARIO(deep), SCENARIO(large_local), SCENARIO(whole_lines)});
}

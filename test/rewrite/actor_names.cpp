// An actor is named after its function, where it has one.
// RUN: %rewrite
#include <recant/actor.hpp>

using namespace recant;

struct Clerk {
  void operator()() const {}
  void serve() {}
};

void idle() {}
void busy() {}

template <void (*Function)()>
void start_either() {
  // CHECK: RECANT_HERE.spawn(Function);
  spawn(Function);
}

void start(void (*unknown)()) {
  const auto auditor = [] {};
  // CHECK: RECANT_HERE.named("idle").spawn(&idle);
  spawn(&idle);
  // CHECK: RECANT_HERE.named("idle").spawn_on(0, idle);
  spawn_on(0, idle);
  // CHECK: RECANT_HERE.named("Clerk").spawn(Clerk{});
  spawn(Clerk{});
  // CHECK: RECANT_HERE.named("Clerk::serve").spawn(
  spawn(&Clerk::serve, Clerk{});
  // CHECK: RECANT_HERE.named("auditor").spawn(auditor);
  spawn(auditor);
  // CHECK: RECANT_HERE.spawn([] {});
  spawn([] {});
  // CHECK: RECANT_HERE.spawn(unknown);
  spawn(unknown);
  start_either<idle>();
  start_either<busy>();
}

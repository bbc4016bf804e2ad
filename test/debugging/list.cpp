// `list_actors`, with actors in every state.
// RUN: %cxx -O1 %s -o %t
#include <poll.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <recant/actor.hpp>
#include <recant/isolation.hpp>
#include <recant/service.hpp>
#include <string>

using namespace recant;
using namespace std::chrono_literals;

struct Never {};
int pipe_ends[2];

void deaf() { receive<Never>(); }
void asker(Pid server) { ask(server, 1); }
void sleeper() { sleep_for(1h); }
void held() {
  receive<int>();
  receive<Never>();
}

void spinner(Pid other) {
  Transaction tx{isolated};
  send(other, 1);
  for (;;) asm volatile("");
}

void blocked(Pid boss) {
  Transaction tx;
  outside([boss] {
    send(boss, 'b');
    pollfd input{pipe_ends[0], POLLIN, 0};
    if (poll(&input, 1, -1) != 1) _exit(3);  // Looking at it must not interrupt the call.
  });
}

/// Asks until each actor has got to where it stays.
std::string list_with(std::initializer_list<const char*> parts) {
  for (;; sleep_for(1ms)) {
    const std::string list = list_actors();
    bool has_all = true;
    for (const char* const part : parts) has_all &= list.find(part) != list.npos;
    if (has_all) return list;
  }
}

// RUN: for setting in RECANT_THREADS=1 RECANT_THREADS=4 RECANT_SEED=1; do \
// RUN:   env $setting %run %t states | FileCheck %s --match-full-lines --implicit-check-not='{{.}}'; \
// RUN: done
// CHECK: actor 'states' <1.1> is making this list; 0 messages in its mailbox
// CHECK: actor 'deaf' <2.1> waits in receive for Never at {{.*}}list.cpp:20; 2 messages in its mailbox
// CHECK: actor 'asker' <3.1> waits for the answer of actor <2.1> at {{.*}}list.cpp:21; 0 messages in its mailbox
// CHECK: actor 'sleeper' <4.1> sleeps at {{.*}}list.cpp:22; 0 messages in its mailbox
// CHECK: actor 'held' <5.1> waits in receive for Never at {{.*}}; it is held by an isolated Transaction of actor <6.1>
// CHECK: actor 'spinner' <6.1> is busy{{.*}}; its checkpoint at {{.*}}list.cpp:29 has been open for {{[0-9]+\.[0-9]+}} s
void states() {
  const Pid server = spawn(deaf);
  send(server, 1.5);
  spawn(asker, server);
  spawn(sleeper);
  spawn(spinner, spawn(held));
  std::fputs(
      list_with({"list.cpp:20; 2 messages", "answer of", "sleeps", "list.cpp:25", "is held", "is busy"})
          .c_str(),
      stdout);
  quit(0);
}

// RUN: env RECANT_THREADS=1 %run %t stuck | FileCheck %s --check-prefix=STUCK
// STUCK: actor 'blocked' <2.1> is busy, or blocked in a system call, after the call at {{.*}}list.cpp:35; 3 messages in its mailbox; its checkpoint at {{.*}}list.cpp:35 has been open for
// STUCK-NOT: {{^}} 0.00 s
void stuck() {
  const Pid actor = spawn(blocked, self());
  receive<char>();
  for (int count = 0; count < 3; ++count) send(actor, count);
  std::fputs(list_actors().c_str(), stdout);
  close(pipe_ends[1]);
}

// Actors come, go and roll back while it looks.
// RUN: env RECANT_THREADS=4 RECANT_PLACEMENT=spread %run %t churn
void churner() {
  for (;;) {
    const Pid helper = spawn([] { serve([](int number) { return number; }); });
    const auto t = check();
    ask<int>(helper, 1);
    if (t.attempt() == 0) rollback(t);
    commit(t);
    stop(helper);
  }
}

void churn() {
  for (int count = 0; count < 4; ++count) spawn(churner);
  for (int count = 0; count < 50; ++count) list_with({"'churner'"});
  quit(0);
}

// RUN: %run %{python} %S/Inputs/signal_it.py %t | FileCheck %s --check-prefix=SIGNAL
// SIGNAL: recant: 2 actors in process {{[0-9]+}}
// SIGNAL-NEXT: actor 'signalled' <1.1>
// SIGNAL-NEXT: actor 'deaf' <2.1>
// SIGNAL-NEXT: recant: end of the list
void signalled() {
  spawn(deaf);
  list_with({"for Never"});
  std::puts("ready");
  std::getchar();
}

int main(int, char** arguments) {
  if (pipe(pipe_ends) != 0 || !list_actors().empty()) return 2;
  list_actors_on(SIGUSR1);
  const std::string name = arguments[1];
  return name == "states"  ? run(states)
         : name == "stuck" ? run(stuck)
         : name == "churn" ? run(churn)
                           : run(signalled);
}

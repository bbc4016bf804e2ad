// Requests, timers, stops and restarts under rollback. Sleeps order the steps, so these run in virtual time.
// RUN: %cxx -O1 -Wall -Wextra -Werror %s -o %t
// RUN: export SCHEDULES="$(seq -f RECANT_SEED=%%g 8)"
#include <memory>
#include <recant/isolation.hpp>
#include <recant/service.hpp>
#include <string>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"
#include "../runtime/Inputs/undone.hpp"

struct Get {};
struct Poison {};

void counter() {
  int total = 0;
  serve([&](int amount) { return total += amount; }, [](Poison) { throw std::runtime_error("poisoned"); });
}

bool has_mail() {
  return receive([](int) { return true; }, [](const Down&) { return true; }, after(1h, [] { return false; }));
}

// RUN: %scenario answers_come_back 0
void answers_come_back() {
  const Pid server = spawn(counter);
  std::vector<Pending<int>> asks(10);
  for (Pending<int>& each : asks) each = ask_later<int>(server, 1);
  undone([&] {
    std::printf("never %d\n", asks[0].get());
    asks.clear();
    for (int round = 0; round < 5; ++round) ask<int>(server, 100);  // These drop the answers above.
  });
  for (const Pending<int>& each : asks) std::printf("%d ", each.get());
  std::printf("%d\n", ask<int>(server, 0));
}
// ANSWERS_COME_BACK: 1 2 3 4 5 6 7 8 9 10 10

// RUN: %scenario undone_end 0
void undone_end() {
  const Pid server = spawn(counter);
  spawn([=] {
    sleep_for(1s);
    try {
      std::printf("bystander %d\n", ask<int>(server, 5));
    } catch (const Ended&) {
      std::puts("never");
    }
  });
  try {
    Transaction tx;
    send(server, Poison{});
    sleep_for(2s);
    ask<int>(server, 1);
  } catch (const Ended& error) {
    sleep_for(1s);
    std::printf("%s, and then %d\n", error.what(), ask<int>(server, 0));
  }
}
// UNDONE_END: bystander 5
// UNDONE_END: poisoned, and then 5

struct Uncopyable {
  std::unique_ptr<int> code;
};

// RUN: %scenario owned_values 0
void owned_values() {
  const Pid server = spawn([] {
    serve([](std::unique_ptr<int> number) { return ++*number, std::move(number); },
          [](Get) { throw Uncopyable{}; });
  });
  undone([&] { ask<std::unique_ptr<int>>(server, std::make_unique<int>(1)); });
  std::printf("%d\n", *ask<std::unique_ptr<int>>(server, std::make_unique<int>(2)));
  try {
    ask(server, Get{});
  } catch (const std::logic_error& error) {
    std::puts(error.what());
  }
}
// OWNED_VALUES: 3
// OWNED_VALUES: recant: an exception of type Uncopyable cannot be copied, {{.*}} so it cannot be an answer {{.*}}

// RUN: %scenario pointer_as_answer 0
void pointer_as_answer() {
  const Pid server = spawn([] {
    const int own = 1;
    serve([&](Get) { return std::vector<const int*>{&own}; });
  });
  watch(server);
  try {
    ask<std::vector<const int*>>(server, Get{});
  } catch (const Ended& error) {
    std::puts(error.what());
  }
}
// POINTER_AS_ANSWER: {{.*}}undo.cpp:[[@LINE-9]]: this value points into an actor's memory{{.*}}

// RUN: %scenario timers 0
void timers() {
  undone([] { send_after(self(), 1s, 1), send_every(self(), 1s, 2), sleep_for(3s); });
  std::printf("undone %d\n", has_mail());

  const Timer once = send_after(self(), 10s, 3);
  undone([&] { once.cancel(), sleep_for(9s); });
  receive([](int number) { std::printf("in its time %d\n", number); }, after(1100ms, [] {}));

  send_after(self(), 1s, 4).cancel();
  spawn([to = self()] { send_after(to, 1s, 5), send_every(to, 1s, 6); });
  std::printf("cancelled %d\n", has_mail());

  const Timer ticks = send_every(self(), 1s, "tick");
  sleep_for(3500ms);
  ticks.cancel();
  int count = 0;
  while (receive([](const std::string&) { return true; }, after(1h, [] { return false; }))) ++count;
  std::printf("%d ticks\n", count);
}
// TIMERS: undone 0
// TIMERS: in its time 3
// TIMERS: cancelled 0
// TIMERS: 3 ticks

void sleeper() {
  const Noisy noisy{"sleeper"};
  sleep_for(1h);
  std::puts("woke");
}

void spinner() {
  const Noisy noisy{"spinner"};
  for (volatile bool busy = true; busy;) {
  }
}

void asker() {
  const Noisy noisy{"asker"};
  try {
    ask(spawn([] { receive<Undo>(); }), 1);
  } catch (...) {
    std::puts("caught");
  }
  std::puts("never");
}

void settler() {
  const Noisy noisy{"settler"};
  receive<Get>();
  settle();
  std::puts("never");
}

// RUN: %scenario stop_anywhere 0
void stop_anywhere() {
  for (void (*body)() : {sleeper, spinner, asker, settler}) {
    const Pid victim = spawn(body);
    watch(victim);
    undone([&] { stop(victim), receive<Down>(); });
    Transaction tx;
    send(victim, Get{});
    stop(victim);
    std::printf("error '%s'\n", receive<Down>().error.c_str());
  }
}
// STOP_ANYWHERE: sleeper destroyed
// STOP_ANYWHERE: error ''
// STOP_ANYWHERE: spinner destroyed
// STOP_ANYWHERE: error ''
// STOP_ANYWHERE: caught
// STOP_ANYWHERE: asker destroyed
// STOP_ANYWHERE: error ''
// STOP_ANYWHERE: settler destroyed
// STOP_ANYWHERE: error ''

// RUN: %scenario stop_in_order 0
void stop_in_order() {
  const Pid printer = spawn([] { serve([](int number) { std::printf("%d\n", number); }); });
  send(printer, 1), send(printer, 2), stop(printer), send(printer, 3);
  const Pid woken = spawn(sleeper);
  undone([&] { stop(woken), sleep_for(59min); });
  sleep_for(2min);
  std::puts("an hour has passed");
}
// STOP_IN_ORDER: 1
// STOP_IN_ORDER: 2
// STOP_IN_ORDER: woke
// STOP_IN_ORDER: sleeper destroyed
// STOP_IN_ORDER: an hour has passed

void slow_payer(Pid account) {
  const Noisy noisy{"payer"};
  Transaction tx{isolated};
  ask<int>(account, 7);
  sleep_for(1min);
}

// RUN: %scenario stop_in_transaction 0
void stop_in_transaction() {
  const Pid account = spawn(counter);
  Pid payer = spawn(slow_payer, account);
  sleep_for(1s);
  stop(payer);
  std::printf("%d\n", ask<int>(account, 0));

  payer = spawn(slow_payer, account);
  watch(payer);
  sleep_for(1s);
  undone([&] { stop(payer), receive<Down>(); });
  receive<Down>();
  std::printf("%d\n", ask<int>(account, 0));

  spawn(slow_payer, account);  // It holds the account, so the stop waits.
  sleep_for(1s);
  watch(account);
  stop(account);
  receive([](const Down&) { std::puts("too early"); }, after(30s, [] {}));
  receive<Down>();
  sleep_for(1s);

  const Noisy noisy{"first"};
  {
    Transaction tx;
    stop(self());
    sleep_for(1s);
    std::puts("commits first");
  }
  sleep_for(1s);
  std::puts("never");
}
// STOP_IN_TRANSACTION-DAG: payer destroyed
// STOP_IN_TRANSACTION-DAG: 0
// STOP_IN_TRANSACTION: payer destroyed
// STOP_IN_TRANSACTION: 7
// STOP_IN_TRANSACTION: payer destroyed
// STOP_IN_TRANSACTION: commits first
// STOP_IN_TRANSACTION: first destroyed

void forgetful(std::string greeting, Pid parent) {
  std::puts(greeting.c_str());
  greeting = "changed";
  send_after(parent, 10s, 1);
  std::vector<Request<Get>> kept;
  serve([&](const Request<Get>& request) { kept.push_back(request); }, [](int number) { return number; },
        [](Poison) { throw std::runtime_error("poisoned"); }, [](char) { send(Pid(), 1); });
}

// RUN: %scenario restarts 0
void restarts() {
  const Pid kept = supervise(Restarts{1, 5s}, forgetful, std::string("hello"), self());
  watch(kept);
  undone([&] { send(kept, Poison{}), ask<int>(kept, 1); });
  const auto first = ask_later(kept, Get{});
  const auto second = ask_later(kept, Get{});
  send(kept, Poison{});
  const auto queued = ask_later<int>(kept, 3);
  try {
    second.get();
  } catch (const Ended& error) {
    std::printf("lost: %s\n", queued.get() == 3 ? error.what() : "");
  }
  try {
    first.get();
  } catch (const Ended&) {
    std::puts("lost too");
  }
  sleep_for(6s);
  send(kept, 'x');
  sleep_for(1s);
  stop(kept);
  std::printf("error '%s'\n", receive<Down>().error.c_str());
  std::printf("timers %d\n", has_mail());
}
// RESTARTS: hello
// RESTARTS: recant: actor 'forgetful' {{.*}} failed, and starts again (1 of 1): poisoned
// RESTARTS: hello
// RESTARTS: lost: poisoned
// RESTARTS: lost too
// RESTARTS: recant: actor 'forgetful' {{.*}} failed, and starts again (1 of 1): {{.*}} send was given a null Pid
// RESTARTS: hello
// RESTARTS: error ''
// RESTARTS: timers 0

// RUN: %scenario gives_up 1
void gives_up() {
  supervise([] { throw std::runtime_error("again"); });
}
// GIVES_UP-COUNT-3: recant: actor {{.*}} failed, and starts again ({{.}} of 3): again
// GIVES_UP: recant: actor {{.*}} failed: again

// RUN: %scenario deadlock 1
void deadlock() {
  ask(spawn([] { receive<Undo>(); }), 1);
}
// DEADLOCK: recant: deadlock: {{.*}}
// DEADLOCK: recant: actor {{.*}} waits for the answer of actor <{{.*}}> at {{.*}}undo.cpp:[[@LINE-3]]
// DEADLOCK: recant: actor {{.*}} waits in receive for Undo {{.*}}

int main(int /*argc*/, char** argv) {
  return run_scenario(argv[1], {SCENARIO(answers_come_back), SCENARIO(undone_end), SCENARIO(owned_values),
                                SCENARIO(pointer_as_answer), SCENARIO(timers), SCENARIO(stop_anywhere),
                                SCENARIO(stop_in_order), SCENARIO(stop_in_transaction), SCENARIO(restarts),
                                SCENARIO(gives_up), SCENARIO(deadlock)});
}

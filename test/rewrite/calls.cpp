// Each API call gets its recording form, however its name is reached.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <sys/socket.h>

#include <cstdio>
#include <recant/actor.hpp>
#include <string>

namespace actors = recant;
using recant::receive;
using namespace std::chrono_literals;

void echo(recant::Pid to);

// CHECK: int twice(int n = RECANT_HERE.receive<int>())
int twice(int n = receive<int>()) { return 2 * n; }

struct Greeter {
  // CHECK: Pid helper = RECANT_HERE.named("echo").spawn(echo, recant::self());
  recant::Pid helper = ::recant::spawn(echo, recant::self());
  std::string greeting;
  // CHECK: greeting(RECANT_HERE.receive<std::string>())
  Greeter() : greeting(receive<std::string>()) {}
};

// A signature has to match its other declarations.
// CHECK: -> decltype(receive<int>());
auto next_number() -> decltype(receive<int>());
// CHECK: -> decltype(receive<int>()) { return (RECANT_HERE.receive<int>)(); }
auto next_number() -> decltype(receive<int>()) { return (receive<int>)(); }

struct Radio {
  static int send(int value) { return value; }
};

void first() {
  const Greeter greeter;
  std::puts(greeter.greeting.c_str());
  // OUT: send(a, b) /* not code */

  // CHECK: RECANT_HERE.send(greeter.helper, /* send( */ 21);
  actors::send(greeter.helper, /* send( */ 21);
  std::printf("%d\n", twice());
  // OUT: 42

  // CHECK: RECANT_HERE.send
  // CHECK-NEXT: (recant::self(), Radio::send(__LINE__));
  // clang-format off
  recant::
      send(recant::self(), Radio::send(__LINE__));
  // clang-format on
  std::printf("line %d\n", next_number());
  // OUT: line [[@LINE-3]]

  // CHECK: ::send(-1, "", 0, 0)
  std::printf("posix %zd\n", ::send(-1, "", 0, 0));
  // OUT: posix -1

  // CHECK: RECANT_HERE.watch(
  // CHECK: RECANT_HERE.sleep_for(
  // CHECK: RECANT_HERE.commit(RECANT_HERE.check());
  // CHECK: RECANT_HERE.settle();
  // CHECK: RECANT_HERE.on_commit([n = RECANT_HERE.outside(
  // CHECK: RECANT_HERE.quit(0);
  watch(greeter.helper);
  recant::sleep_for(1ms);
  commit(recant::check());
  recant::settle();
  recant::on_commit([n = recant::outside([] { return 7; })] { std::printf("final %d\n", n); });
  recant::quit(0);
  // OUT: final 7
}

void echo(recant::Pid to) {
  // CHECK: RECANT_HERE.send(to, R"(send(a, b) /* not code */)");
  send(to, R"(send(a, b) /* not code */)");
  send(to, receive<int>());
}

// CHECK: RECANT_HERE.named("first").run(first)
int main() { return recant::run(first); }

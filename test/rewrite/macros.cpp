// An edit is made where the tokens are spelled, unless that would change something else.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <cassert>
#include <cerrno>
#include <cstdio>
#include <recant/actor.hpp>

using namespace recant;

// clang-format off
// CHECK: #define POST(value) RECANT_HERE.send(self(), value)
#define POST(value) send(self(), value)
#define TWICE(statement) do { statement; statement; } while (0)
#define SHOW(expression) std::printf("%s = %d\n", #expression, expression)
#define SHOW_EXPANDED(expression) SHOW(expression)
#define GLUE(a, b) a##b
#define QUALIFIED(name) recant::name
// CHECK: #define DELIVER(to, value) send(to, value)
#define DELIVER(to, value) send(to, value)
#define NUMBERED(expression) std::printf("%s #%d\n", #expression, __COUNTER__ + 0 * (expression))
#define TAKE receive<int>()

struct Printer {};
void send(Printer /*printer*/, int value) { std::printf("printed %d\n", value); }

int offset = 100;
#define offset (offset + 1)
int doubled(int n) { return 2 * n; }
#define doubled(n) doubled(n + 1)

void first() {
  // CHECK: POST(1);
  POST(1);
  // CHECK: TWICE(RECANT_HERE.send(self(), 2));
  TWICE(send(self(), 2));
  TWICE(POST(3));

  // CHECK: std::printf("%s = %d\n", "receive<int>()", RECANT_HERE.receive<int>());
  SHOW(receive<int>());
  // OUT: receive<int>() = 1
  SHOW(receive<int>() +
       offset + doubled(0));
  // OUT: receive<int>() + offset + doubled(0) = 105
  SHOW_EXPANDED(TAKE);
  // OUT: receive<int>() = 2
  // CHECK: RECANT_HERE.receive<int>() == 3 + 0 * errno
  assert(receive<int>() == 3 + 0 * errno);
  NUMBERED(receive<int>());
  // OUT: receive<int>() #0
  std::printf("#%d at %d\n", __COUNTER__, __LINE__);
  // OUT: #1 at [[@LINE-1]]

  // CHECK: RECANT_HERE.send(self(), 4);
  GLUE(se, nd)(self(), 4);
  // CHECK: RECANT_HERE.send(self(), 5);
  QUALIFIED(send)(self(), 5);
  // CHECK: RECANT_HERE.send(self(), 6);
  DELIVER(self(), 6);
  // CHECK: send(Printer{}, RECANT_HERE.receive<int>() +
  DELIVER(Printer{}, TAKE + TAKE + TAKE);
  // OUT: printed 15
}
// clang-format on

int main() { return run(first); }

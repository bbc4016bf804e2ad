// A hook fits every way of writing a loop, and changes nothing that the loop does.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <cstdio>
#include <initializer_list>

// clang-format off
// CHECK: #define REPEAT(body) do { ::recant::rt::hook(); body; } while (n % 2 != 0)
#define REPEAT(body) do { body; } while (n % 2 != 0)
// CHECK: #define ONCE(body) do { body; } while (0)
#define ONCE(body) do { body; } while (0)
#define UNTIL(condition) while (!(condition))

constexpr int steps(unsigned n) noexcept {
  int count = 0;
  // CHECK: for (; n != 1; ++count) { ::recant::rt::hook(); n = n % 2 == 0 ? n / 2 : 3 * n + 1; }
  for (; n != 1; ++count) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
  return count;
}
static_assert(steps(27) == 111);

int forms(int n) {
  // CHECK: while (n < 10) { ::recant::rt::hook();
  while (n < 10) {
    n += 3;
  }
  // CHECK: do { ::recant::rt::hook(); ++n; } while (n % 7 != 0);
  do ++n; while (n % 7 != 0);
  // CHECK: while (++n % 5 != 0) { ::recant::rt::hook(); ; }
  while (++n % 5 != 0) ;
  // CHECK: while (n < 20) { ::recant::rt::hook(); if (n % 2 == 0) n += 3; else ++n; }
  if (n > 0)
    while (n < 20) if (n % 2 == 0) n += 3; else ++n;
  else
    n = -1;
  // CHECK: UNTIL(n > 30) { ::recant::rt::hook(); ONCE(n += 4); }
  UNTIL(n > 30) ONCE(n += 4);
  REPEAT(n += 5);
  // CHECK: while (n < 50) if (::recant::rt::hook(), false) {} else
  while (n < 50)
#ifdef __clang__
    n = 50;
#else
    { n = 50; }
#endif
  // CHECK: for (const int more : {1, 2}) { ::recant::rt::hook(); n += steps(more); }
  for (const int more : {1, 2}) n += steps(more);
  // CHECK: while (n > 51) if (::recant::rt::hook(), false) {} else
  while (n > 51)
#pragma GCC unroll 2
    // CHECK: ++i) { ::recant::rt::hook(); {{.*}}likely{{.*}} n -= steps(2); }
    for (int i = 0; i < 2; ++i) [[likely]] n -= steps(2);
  return n;
}

int jumps(int n) {
again:
  // CHECK: if (n > 100) goto done;
  if (n > 100) goto done;
  n *= 3;
  // CHECK: { ::recant::rt::hook(); goto again; }
  goto again;
done:
  return n;
}
// clang-format on

// CHECK: int main
// CHECK-NOT: rt::hook
int main() {
  for (int round = 0; round < steps(2); ++round) std::printf("%d %d\n", forms(0), jumps(1));
}
// OUT: 51 243

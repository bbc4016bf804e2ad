// A counted loop runs in strips only where that gives the same result.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <climits>
#include <cstdio>

long sum(int first, int last) {
  long total = 0;
  // CHECK: strip_end(i, last); i <= recant_end; i++)
  for (int i = first; i <= last; i++) {
    if (i % 2 == 0) continue;
    total += i;
  }
  return total;
}

long count(long first, long last) {
  long rounds = 0;
  long at = first;
  // CHECK: strip_end(at, last - 1); at < recant_end;
  for (; at < last - 1; ++at) ++rounds;
  return rounds + (last - at);
}

int captured(int bound) {
  return [bound] {
    int rounds = 0;
    // CHECK: strip_end(i, bound)
    for (int i = 0; i < bound; ++i) ++rounds;
    return rounds;
  }();
}

// CHECK-NOT: strip_end
int with_break(int bound) {
  int i = 0;
  for (; i < bound; ++i) {
    if (i == 5) break;
  }
  return i;
}

int with_moving_bound(int bound) {
  int rounds = 0;
  for (int i = 0; i < bound; ++i) bound -= ++rounds > 0 ? 1 : 0;
  return rounds;
}

int with_aliased_bound(int bound) {
  int* const alias = &bound;
  int rounds = 0;
  for (int i = 0; i < bound; ++i) *alias -= ++rounds > 0 ? 1 : 0;
  return rounds;
}

// CHECK: int main
int main() {
  std::printf("%ld %ld %ld\n", sum(1, 199999), sum(-131073, 131071), sum(INT_MAX - 3, INT_MAX - 1));
  // OUT: 10000000000 -131073 2147483645
  std::printf("%ld %ld %ld\n", count(0, 65537), count(0, 65538), count(LONG_MAX - 70000, LONG_MAX));
  // OUT: 65537 65538 70000
  std::printf("%d %d %d\n", with_break(100), with_moving_bound(10), with_aliased_bound(10));
  // OUT: 5 5 5
  std::printf("%d\n", captured(70000));
  // OUT: 70000
}

// A call that may recurse has a hook, and the leaves of a recursion have none.
// RUN: %instrument %s -o %t.cpp && sed 's|// .*||' %t.cpp | FileCheck %s --implicit-check-not=rt::hook
// RUN: %build_rewritten
// RUN: %expect_output
#include <cstdio>
#include <functional>

// CHECK: n < 2 ? n : (::recant::rt::hook(), fibonacci(n - 1)) + fibonacci(n - 2)
constexpr int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static_assert(fibonacci(10) == 55);

static bool is_odd(int n);
// CHECK: || (::recant::rt::hook(), is_odd(n - 1))
static bool is_even(int n) { return n == 0 || is_odd(n - 1); }
// CHECK: && (::recant::rt::hook(), is_even(n - 1))
static bool is_odd(int n) { return n != 0 && is_even(n - 1); }

int not_recursive(int n) { return fibonacci(n) + (is_even(n) ? 1 : 0); }

int in_each_case(int n) {
  switch (n % 3) {
    case 1:
      // CHECK: return (::recant::rt::hook(), in_each_case(n - 1)) + 1;
      return in_each_case(n - 1) + 1;
    case 2:
      // CHECK: return (::recant::rt::hook(), in_each_case(n - 1)) + 2;
      return in_each_case(n - 1) + 2;
    default:
      return 0;
  }
}

int in_loop(int n) {
  int leaves = n == 0 ? 1 : 0;
  // CHECK: { ::recant::rt::hook(); leaves += in_loop(n - 1); }
  for (int i = 0; i < n; ++i) leaves += in_loop(n - 1);
  return leaves;
}

struct Node {
  Node* next = nullptr;
  virtual ~Node() = default;
  // CHECK: (::recant::rt::hook(), next->length())
  [[nodiscard]] virtual int length() const { return next == nullptr ? 1 : 1 + next->length(); }
};

struct Countdown {
  int left;
  // CHECK: operator-(int n) const { ::recant::rt::hook();
  int operator-(int n) const { return n == 0 ? left : Countdown{left - 1} - (n - 1); }
};

int through_library(int depth) {
  // CHECK: (::recant::rt::hook(), step(n - 1))
  std::function<int(int)> step = [&](int n) { return n == 0 ? 0 : 1 + step(n - 1); };
  // CHECK: (::recant::rt::hook(), again(again, n - 1))
  const auto generic = [](const auto& again, int n) -> int { return n == 0 ? 0 : 1 + again(again, n - 1); };
  return step(depth) + generic(generic, depth);
}

int main() {
  Node last;
  Node first;
  first.next = &last;
  std::printf("%d %d %d %d %d %d\n", not_recursive(6), in_each_case(5), in_loop(4), first.length(),
              Countdown{9} - 2, through_library(3));
  // OUT: 9 3 24 2 7 6
}

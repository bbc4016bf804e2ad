// The rest of a Transaction's block goes into a try block.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <cstdio>
#include <recant/actor.hpp>

using namespace recant;

#define ATOMICALLY Transaction in_macro

int doubled(int value) {
  // CHECK: const Transaction tx{RECANT_HERE}; try {
  const Transaction tx;
  return 2 * value;
  // CHECK: } catch (...) { tx.abort_(); } }
}

void two_in_a_block(int& total) {
  // CHECK: Transaction outer{RECANT_HERE}; try {
  Transaction outer{};
  ++total;
  // CHECK: auto inner = Transaction(RECANT_HERE); try {
  auto inner = Transaction();
  throw total += 10;
  // CHECK: } catch (...) { inner.abort_(); } } catch (...) { outer.abort_(); } }
}

template <class T>
void add(T& total, T amount) {
  // CHECK: ATOMICALLY{RECANT_HERE}; try {
  ATOMICALLY;
  total += amount;
  if (amount < 0) throw amount;
}

void first() {
  int total = 0;
  for (int amount : {1, 0, -2, 4, 8}) {
    switch (amount) {
      default:
        // CHECK: Transaction tx {RECANT_HERE}; try {
        Transaction tx = {};
        if (amount == 0) continue;
        if (amount == 8) break;
        try {
          add(total, amount);
        } catch (int refused) {
          std::printf("refused %d at %d\n", refused, total);
        }
    }
  }
  // OUT: refused -2 at 1
  try {
    two_in_a_block(total);
  } catch (int seen) {
    long wide = 1;
    add(wide, 2L);
    std::printf("saw %d, kept %d, %d, %ld\n", seen, total, doubled(total), wide);
  }
  // OUT: saw 16, kept 5, 10, 3
}

int main() { return run(first); }

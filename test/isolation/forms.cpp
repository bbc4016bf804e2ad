// Each way to declare a Transaction is rewritten, with both compilers, and none builds without the rewriter.
// RUN: env RECANT_CXX=%{clang} %cxx -Wall -Wextra -Werror %s -o %t && %run %t | FileCheck %s
// RUN: not %plain -fsyntax-only %s 2>&1 | FileCheck %s --check-prefix=PLAIN
// PLAIN: Transaction need the rewriter
#include "Inputs/accounts.hpp"

template <class Limit>
void with_limit(Pid to, Limit limit) {
  const Transaction tx{isolated, limit};
  change(to, 1);
}

void forms() {
  const Pid a = spawn(account, 0);
  with_limit(a, 1h);
  with_limit(a, std::chrono::duration<double>(1e30));
  try {
    Transaction round(isolated);
    auto named = recant::Transaction{recant::isolated, 1h};
    Transaction timed(1h);
    throw Refused{change(a, 10)};
  } catch (const Refused& refused) {
    std::printf("%d, then %d\n", refused.balance, change(a, 0));
  }
}
// CHECK: 12, then 2

int main() { return run(forms); }

// A library's class that copies what it points to is a good message.
// REQUIRES: gmp
// RUN: %cxx %s -lgmpxx -lgmp -o %t 2>&1 | count 0
// RUN: %run %t | FileCheck %s --match-full-lines
#include <gmpxx.h>

#include <iostream>
#include <recant/actor.hpp>
#include <vector>

using namespace recant;

struct Ledger {
  std::vector<mpz_class> entries;
  mpq_class rate;
};

int main() {
  return run([] {
    send(self(), Ledger{{mpz_class(1) << 100}, mpq_class(1, 3)});
    const auto ledger = receive<Ledger>();
    // CHECK: 1267650600228229401496703205376 1/3
    std::cout << ledger.entries.front() << ' ' << ledger.rate << '\n';
  });
}

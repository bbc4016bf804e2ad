// A program that does not include <recant/isolation.hpp> may have these names for itself.
// RUN: %cxx %s -o %t && %run %t
#include <recant/actor.hpp>

using namespace recant;

struct TimedOut {};
const bool isolated = true;

int main() {
  return run([] {
    try {
      Transaction tx;
      if (isolated) throw TimedOut{};
      quit(1);
    } catch (const TimedOut&) {
      quit(0);
    }
  });
}

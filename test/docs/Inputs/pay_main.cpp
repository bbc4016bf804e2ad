#include <iostream>
#include <recant/service.hpp>

using namespace recant;

// The README defines these.
void account(long balance);
void transfer(Pid from, Pid to, int amount);

int main() {
  return run([] {
    const Pid ann = spawn(account, 100);
    const Pid bob = spawn(account, 100);
    try {
      for (;;) transfer(ann, bob, 60);
    } catch (const std::range_error& error) {
      std::cout << error.what() << "; " << ask<long>(ann, 0) << " and " << ask<long>(bob, 0) << '\n';
    }
  });
}

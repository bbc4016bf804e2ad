// In a plain build a sender gives way to its receiver, and may hold a lock that the receiver wants.
// RUN: %plain -O1 -Wall -Wextra -Werror %s -o %t
// RUN: env RECANT_THREADS=1 %run %t | FileCheck %s --check-prefixes=CHECK,ONE
// RUN: env RECANT_THREADS=4 %run %t | FileCheck %s
// ONE: the receiver kept up
// CHECK: all arrived, under a lock too
#include <atomic>
#include <cstdio>
#include <mutex>
#include <recant/actor.hpp>

using namespace recant;

constexpr int messages = 100'000;
constexpr int locked_messages = 2000;
std::atomic<int> received = 0;
std::mutex mutex;

void sender(Pid to) {
  for (int number = 0; number < messages; ++number) send(to, 1);
  if (received > messages / 2) std::puts("the receiver kept up");
  const std::scoped_lock lock(mutex);
  for (int number = 0; number < locked_messages; ++number) send(to, 1);
}

int main() {
  return run([] {
    spawn(sender, self());
    while (received < messages + locked_messages) {
      const int more = receive<int>();
      const std::scoped_lock lock(mutex);
      received += more;
    }
    std::puts("all arrived, under a lock too");
  });
}

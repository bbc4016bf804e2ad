// RUN: %diagnose | %expect
#include <cerrno>
#include <clocale>
#include <cstdlib>
#include <cstring>
#include <recant/actor.hpp>

thread_local int depth = 0;

namespace own {
int rand() { return 4; }
}  // namespace own

int uses(char* text) {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code calls 'rand', whose hidden state is not undone
  int sum = std::rand();
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code calls 'strtok', {{.*}} use strtok_r
  sum += *std::strtok(text, " ");
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code calls 'setenv'
  setenv("NAME", "value", 1);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code calls 'setlocale'
  std::setlocale(LC_ALL, "C");
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code uses the thread_local 'depth', but actors share threads
  ++depth;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code uses the thread_local 'depth'
  return sum + depth;
}

int does_not_use(char* text) {
  errno = 0;
  char* rest = nullptr;
  return own::rand() + *strtok_r(text, " ", &rest) + *std::getenv("NAME") + *std::setlocale(LC_ALL, nullptr) +
         recant::outside([] { return std::rand() + depth; }) + errno;
}

int main() {
  std::srand(++depth);
  return recant::run([] {
    char text[] = "a b";
    uses(text), does_not_use(text);
  });
}

// CHECK: status:{{.*}} 0

// RUN: %cxx %s -o %t
// RUN: export RECANT_CHECK_POINTERS=1
#include <string>
#include <vector>

#include "Inputs/scenario.hpp"

namespace library {
std::vector<std::string> cache(1);
const char* last_name = nullptr;
}  // namespace library

void roll_back_once() {
  const Checkpoint t = check();
  if (t.attempt() == 0) rollback(t);
  commit(t);
}

// RUN: %scenario direct 1
void direct() {
  const std::string name(40, 'n');
  library::last_name = name.c_str();  // recant-allow
  roll_back_once();
}
// DIRECT: recant: the pointer check failed: 'library::last_name' leads to the heap of actor {{.*}}

// RUN: %scenario indirect 1
void indirect() {
  library::cache[0].assign(40, 'c');  // recant-allow
  roll_back_once();
}
// INDIRECT: recant: the pointer check failed: 'library::cache{{.*}}' leads to the heap of actor {{.*}}

// RUN: %scenario sound 0
void sound() {
  const std::string name(40, 'n');
  outside([&] { library::cache.push_back(name); });
  std::printf("no ");
  roll_back_once();
  std::puts("alarm");
}
// SOUND: no alarm

int main(int, char** argv) {
  return run_scenario(argv[1], {SCENARIO(direct), SCENARIO(indirect), SCENARIO(sound)});
}

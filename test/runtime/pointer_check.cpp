// RUN: %cxx %s -o %t
// RUN: export RECANT_CHECK_POINTERS=1
#include <cstring>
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

// The runtime's record of a type is copied from the stack, padding and all.
// RUN: %scenario padding 0
void padding() {
  struct Unseen {};
  const std::string text(1000, 't');
  const char* const stale = &text[500];
  detail::Type type{&typeid(Unseen), 1, 1, nullptr};
  std::memcpy(reinterpret_cast<char*>(&type) + offsetof(detail::Type, role), &stale, sizeof stale);
  type.role = detail::Role::none;
  [[maybe_unused]] static const detail::Type& record = detail::intern(type);
  roll_back_once();
  std::puts("no alarm");
}
// PADDING: no alarm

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
  return run_scenario(argv[1], {SCENARIO(direct), SCENARIO(indirect), SCENARIO(padding), SCENARIO(sound)});
}

// An exception whose copy would still point into the actor is marked, and never dangles in silence.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: not %run %t 2>&1 | FileCheck %s --check-prefix=FAULT
#include <cstdio>
#include <map>
#include <memory>
#include <optional>
#include <recant/actor.hpp>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

struct Owning {
  std::map<std::string, std::vector<std::error_code>> causes;
  void (*retry)();
};
struct Detail {
  std::optional<std::string_view> name;
};
struct Viewing {
  Detail detail;
};
struct Hiding {
  std::vector<std::shared_ptr<int>> parts;
};
struct MoveOnly {
  std::vector<std::unique_ptr<int>> parts;
};

void never_called(int which) {
  // CHECK: throw ::recant::rt::carried(Owning{});
  if (which == 0) throw Owning{};
  // CHECK: throw ::recant::rt::carried(Hiding{}, ::recant::rt::Aliasing::indirect, "parts");
  if (which == 1) throw Hiding{};
  // CHECK: throw MoveOnly{};
  throw MoveOnly{};
}

int main() {
  return recant::run([] {
    try {
      recant::Transaction tx;
      const std::string name(100, 'x');
      // CHECK: throw ::recant::rt::carried(Viewing{{[{][{]}}name}}, ::recant::rt::Aliasing::direct, "detail.name");
      throw Viewing{{name}};
    } catch (const Viewing&) {
      std::puts("caught");
    }
  });
}
// FAULT-NOT: caught
// FAULT: detail.name
// FAULT-NOT: caught

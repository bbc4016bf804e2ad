// The rewriter follows calls through durable state, as it does through a standard container.
//
// RUN: %instrument %s -- -std=c++20 -I %{include} 2> %t.warnings | FileCheck %s --check-prefix=EMITTED
// RUN: FileCheck %s < %t.warnings
#include <recant/durable.hpp>

using namespace recant;

int global;

int depth(Durable<int>& stored, int levels) {
  // EMITTED: {{^}}  return {{.*}}rt::hook()
  return stored.update([&](int&) -> int { return levels > 0 ? depth(stored, levels - 1) : 0; });
}

void actor() {
  Durable<int> stored("stored");
  // CHECK: analysed.cpp:[[@LINE+1]]:{{[0-9]+}}: warning: actor code writes the global 'global'
  stored.update([](int& value) { global = value; });
}

int main() { return run(actor); }

// RUN: %diagnose | %expect
#include <algorithm>
#include <functional>
#include <memory>
#include <recant/actor.hpp>
#include <vector>

using namespace recant;

int hits;

struct Scope {
  Scope() {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    ++hits;
  }
  ~Scope() {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    --hits;
  }
};

struct Holder {
  std::unique_ptr<Scope> scope = std::make_unique<Scope>();
};

template <bool Counts>
void generic() {
  if constexpr (Counts) {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    ++hits;
  } else {
    --hits;
  }
}

void named_handler(char /*message*/) {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
  ++hits;
}

struct Server {
  void operator()() const {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    ++hits;
  }
  void serve() const {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    ++hits;
  }
};

int by_default() {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
  return ++hits;
}

void defaulted(int /*value*/ = by_default()) {}
void defined_later();

void calls_the_api() {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
  ++hits;
  send(self(), 1);
}

// Only the running program can tell whether an actor comes to these, or none does.
struct Shape {
  virtual ~Shape() = default;
  virtual void draw() { ++hits; }
};

void through_pointer() { ++hits; }
void from_process_code() { ++hits; }
int initialise() { return ++hits; }

void actor(Shape& shape) {
  const Holder holder;
  generic<true>();
  defaulted();
  defined_later();
  const int values[] = {1};
  std::for_each(values, values + 1, [](auto) {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    ++hits;
  });
  auto guard = [](int) {
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
    return ++hits > 0;
  };
  receive(named_handler, when(guard, [](int) {}));
  spawn(Server());
  spawn(&Server::serve, Server());

  shape.draw();
  void (*pointer)() = through_pointer;
  pointer();
  outside(from_process_code);
  on_commit([] { from_process_code(); });
  [[maybe_unused]] static const int once = initialise();
  [[maybe_unused]] auto never_called = [] { ++hits; };
}

void defined_later() {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes
  ++hits;
}

int main() {
  from_process_code();
  return run(actor, Shape());
}

// CHECK: status:{{.*}} 0

// A unique_ptr or an exception_ptr crosses as a copy of what it owns. A rollback gives the sender its value
// back, and the receiver its message.
// RUN: %rewrite && %build_rewritten && %expect_output
#include <cstdio>
#include <deque>
#include <map>
#include <memory>
#include <recant/actor.hpp>
#include <stdexcept>
#include <variant>
#include <vector>

using namespace recant;
using Text = std::unique_ptr<std::string>;

Text text(const char* start) { return std::make_unique<std::string>(start + std::string(40, '.')); }

void show(const Text& value) { std::printf(" %.3s", value ? value->c_str() : "nil"); }

struct Header {
  int id : 8;
  Text title;
};

struct Tree : Header {
  std::vector<std::unique_ptr<Tree>> children;
  // CHECK: Tree recant_copy() const { return {::recant::rt::deep_copy<Header>((*this)),
};

template <class T>
class Sealed {
 public:
  explicit Sealed(T value) : value_(std::move(value)) {}
  [[nodiscard]] const T& value() const { return value_; }

 private:
  T value_;
};

struct Mixed {
  std::map<int, Text> named;
  std::optional<Text> maybe;
  std::variant<int, Text> either;
  std::tuple<int, std::array<Text, 1>> nested;
  std::deque<Sealed<Text>> sealed;
};

struct Refusal : std::runtime_error {
  explicit Refusal(std::string why) : runtime_error("refused"), reason(std::move(why)) {}
  std::string reason;
};

struct Outcome {
  std::exception_ptr error;
};

void print(const Text& value) { show(value); }

void print(const Tree& tree) {
  std::printf(" %d", tree.id);
  show(tree.title);
  for (const auto& child : tree.children) print(*child);
}

void print(const Mixed& mixed) {
  show(mixed.named.at(1));
  show(*mixed.maybe);
  show(std::get<Text>(mixed.either));
  show(std::get<1>(mixed.nested)[0]);
  show(mixed.sealed.front().value());
}

void print(const Outcome& outcome) {
  try {
    std::rethrow_exception(outcome.error);
  } catch (const Refusal& refusal) {
    std::printf(" %.3s", refusal.reason.c_str());
    print(Outcome{dynamic_cast<const std::nested_exception&>(refusal).nested_ptr()});
  } catch (const std::out_of_range& cause) {
    std::printf(" %s", cause.what());
  }
}

template <class T>
void printer(Pid boss, Text label) {
  const Checkpoint taken = check();
  const T value = receive<T>();
  if (taken.attempt() == 0) rollback(taken);
  commit(taken);
  std::printf("%.5s", label->c_str());
  print(value);
  std::puts("");
  send(boss, true);
}

template <class T>
void try_twice(const char* label, T value) {
  const Pid to = spawn(printer<T>, self(), text(label));
  try {
    Transaction tx;
    send(to, std::move(value));
    throw 0;
  } catch (int) {
    send(to, std::move(value));  // NOLINT(bugprone-use-after-move): the rollback has undone the move
  }
  receive<bool>();
}

Outcome failure() {
  try {
    try {
      throw std::out_of_range("cause");
    } catch (...) {
      std::throw_with_nested(Refusal(*text("why")));
    }
  } catch (...) {
    return {std::current_exception()};
  }
}

void actor(Text first) {
  // OUT: plain one
  try_twice("plain", std::move(first));
  // OUT-NEXT: empty nil
  try_twice("empty", Text());

  Tree tree{{1, text("top")}, {}};
  tree.children.push_back(std::make_unique<Tree>(Tree{{2, text("low")}, {}}));
  // OUT-NEXT: trees 1 top 2 low
  try_twice("trees", std::move(tree));

  Mixed mixed{{}, text("opt"), text("var"), {0, std::array{text("arr")}}, {}};
  mixed.named[1] = text("map");
  mixed.sealed.emplace_back(text("cls"));
  // OUT-NEXT: mixed map opt var arr cls
  try_twice("mixed", std::move(mixed));

  // OUT-NEXT: error why cause
  try_twice("error", failure());

  send(self(), failure().error);
  // OUT-NEXT: 1
  std::printf("%d\n", receive([](const std::exception_ptr& error) {
                void* object = nullptr;
                __builtin_memcpy(&object, static_cast<const void*>(&error), sizeof object);
                return rt::is_actor_state(object);
              }));
}

int main() { return run(actor, text("one")); }

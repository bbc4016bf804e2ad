// Values of many kinds go to another node and come back equal, with no serialisation written for them.
// DEFINE: %{build_and_run} = %cxx --mpi -Wall -Wextra -Werror %s -o %t && %{launch} -n 2 %t 2>&1
// RUN: %{build_and_run} | FileCheck %s --implicit-check-not=WRONG
// RUN: %if clang %{ env RECANT_CXX=%{clang} %{build_and_run} | FileCheck %s --implicit-check-not=WRONG %}
#include <array>
#include <bitset>
#include <chrono>
#include <cstdio>
#include <deque>
#include <filesystem>
#include <forward_list>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <recant/actor.hpp>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <variant>
#include <vector>

using namespace recant;
using Text = std::string;

Text text(const char* start) { return start + Text(", and too long to be stored inline"); }
int twice(int number) { return 2 * number; }

void verdict(const char* name, bool is_right) {
  std::printf("%s %s\n", name, is_right ? "crossed" : "WRONG");
}

template <class T>
void echo(Pid to) {
  send(to, receive<T>());
}

template <class T>
T round_trip(const T& value) {
  send(spawn_on(1, echo<T>, self()), value);
  return receive<T>();
}

template <class T>
void expect_equal(const char* name, const T& value) {
  verdict(name, round_trip(value) == value);
}

enum class Colour : char { red, green };

class Secret {
 public:
  Secret(Text name, Colour colour) : name_(std::move(name)), colour_(colour) {}
  bool operator==(const Secret&) const = default;

 private:
  struct Hidden {
    std::vector<Text> words{text("hidden")};
    bool operator==(const Hidden&) const = default;
  };

  const Text name_;
  Colour colour_ : 2;
  Hidden hidden_[2];
};

template <class T, class... Bases>
class Box : Bases... {
 public:
  explicit Box(T content, Bases... bases) : Bases(bases)..., content_(std::move(content)) {}
  bool operator==(const Box&) const = default;

 private:
  T content_;
};

struct Tree {
  Text label;
  std::vector<Tree> children;
  bool operator==(const Tree& other) const { return label == other.label && children == other.children; }
};

struct Shape {
  virtual ~Shape() = default;
  [[nodiscard]] virtual int corners() const = 0;
  [[nodiscard]] int doubled() const { return 2 * corners(); }
};
struct Square : Tree, Shape {
  [[nodiscard]] int corners() const override { return 4; }
};

struct InPadding : std::optional<Text> {
  char mark = 'a';
};

struct Modulo {
  int modulus;
  bool operator()(int a, int b) const { return a % modulus < b % modulus; }
};

/// Recant cannot follow its pointer, so its cereal function is used.
class Owner {
 public:
  explicit Owner(int number = 0) : number_(std::make_unique<int>(number)) {}
  Owner(const Owner& other) : Owner(*other.number_) {}
  bool operator==(const Owner& other) const { return *number_ == *other.number_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(*number_);
  }

 private:
  std::unique_ptr<int> number_;
};

void classes() {
  const Secret secret(text("name"), Colour::green);
  expect_equal("private", secret);  // CHECK: private crossed
  const Tree tree{text("root"), {{"a", {}}, {"b", {{text("leaf"), {}}}}}};
  expect_equal("recursive", tree);  // CHECK: recursive crossed

  struct Local {
    Text name;
    int (*function)(int);
    bool operator==(const Local&) const = default;
  };
  const Local local{text("local"), &twice};
  expect_equal("template", Box<Local, Secret, Tree>(local, secret, tree));  // CHECK: template crossed
  expect_equal("own functions", std::vector{Owner(1), Owner(2)});           // CHECK: own functions crossed

  InPadding padded;
  padded.emplace(text("base"));
  padded.mark = 'z';
  const InPadding back = round_trip(padded);
  verdict("padding", back.mark == 'z' && *back == *padded);  // CHECK: padding crossed
}

void containers() {
  using Choice = std::variant<std::monostate, Secret, std::list<std::optional<Text>>>;
  const std::map<Text, std::deque<Choice>> nested{
      {"a", {Choice(), Secret("s", Colour::red), std::list<std::optional<Text>>{{}, text("x")}}}, {"b", {}}};
  expect_equal("nested", nested);  // CHECK: nested crossed
  expect_equal(
      "tuple",  // CHECK: tuple crossed
      std::tuple(self(), std::chrono::seconds(3), std::bitset<70>(5), std::vector{true, false},
                 std::array{text("p"), text("q")}, std::forward_list{1, 2, 3}, std::filesystem::path("a/b"),
                 std::unordered_multimap<int, Text>{{1, "x"}, {1, "y"}}));
  expect_equal("large", std::vector<long>(400'000, 7));  // CHECK: large crossed

  auto [set, queue] =
      round_trip(std::pair(std::set<int, Modulo>({9, 11}, Modulo{10}),
                           std::priority_queue<int, std::vector<int>, Modulo>(Modulo{10}, {9, 11})));
  verdict("comparators",
          *set.begin() == 11 && set.contains(21) && queue.top() == 9);  // CHECK: comparators crossed
  verdict("down", round_trip(Down{self(), text("error")}).error == text("error"));  // CHECK: down crossed
}

template <class... Words>
void spawn_with_pack(Pid to, Words... words) {
  spawn_on(1, [=] { send(to, (words + ...)); });
}

struct Greeter {
  Text greeting;
  void greet(Pid to, const char* name) const { send(to, greeting + name); }
};

void callables() {
  const Pid me = self();
  const char small = 'c';
  const Text word = text("word");
  int (*const function)(int) = &twice;
  auto inner = [word] { return word; };
  spawn_on(1, [=, both = word + "!", copy{small}] {
    send(me, inner() + both + copy + std::to_string(function(this_node())));
  });
  verdict("lambda", receive<Text>() == word + word + "!c2");  // CHECK: lambda crossed

  spawn_with_pack(me, word, '-', word);
  verdict("pack", receive<Text>() == word + '-' + word);  // CHECK: pack crossed

  spawn_on(1, &Greeter::greet, Greeter{word}, me, " literal");
  verdict("member", receive<Text>() == word + " literal");  // CHECK: member crossed

  const auto call = [](Pid to, const Square& square, int (Shape::*direct)() const,
                       int (Shape::*indirect)()
                           const) { send(to, (square.*direct)() + (square.*indirect)()); };
  spawn_on(1, call, me, Square(), &Shape::doubled, &Shape::corners);
  verdict("virtual", receive<int>() == 12);  // CHECK: virtual crossed
}

int main() {
  return run([] {
    classes();
    containers();
    callables();
  });
}

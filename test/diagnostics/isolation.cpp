// RUN: %diagnose | %expect
#include <algorithm>
#include <ctime>
#include <functional>
#include <map>
#include <memory>
#include <queue>
#include <recant/actor.hpp>
#include <span>
#include <variant>
#include <vector>

using namespace recant;

struct Line {
  int* product;
};

struct Order {
  std::vector<Line> lines;
};

struct Urgent : Order {};

struct Tree {
  std::vector<Tree> children;
  std::map<int, std::optional<std::span<char>>> labels;
};

struct Borrowed {
  int& value;
};

class Counted {
 public:
  Counted() = default;
  Counted(const Counted& other) : count_(other.count_) { ++*count_; }
  ~Counted() { --*count_; }

 private:
  int* count_ = nullptr;
};

template <class T>
class Box {
 public:
  Box() = default;
  Box(const Box& other) : value_(new T(*other.value_)) {}
  ~Box() { delete value_; }

 private:
  T* value_ = new T();
};

template <class T>
struct Row {
  Row() = default;
  Row(const Row& other) { std::copy_n(other.cells, 2, cells); }
  T cells[2];
};

void messages(Pid to, int local, std::vector<int> values) {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a pointer ('int *'), {{.*}}; pass a copy of the value
  send(to, &local);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in 'lines[].product' of 'Urgent'
  send(to, Urgent{});
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a view in 'labels[].second.value()' of 'Tree'
  send(to, Tree{});
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a reference in 'value'
  send(to, Borrowed{local});
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}} a pointer in 'get<1>().get<1>().product'
  send(to, std::variant<int, std::tuple<int, Line>>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a view
  send(to, std::span(values));
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is an iterator
  send(to, values.begin());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a reference
  send(to, std::ref(local));
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message has shared ownership
  send(to, std::make_shared<int>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds shared ownership in '[]'
  send(to, std::queue<std::weak_ptr<int>>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the reason has shared ownership
  if (local == 0) rollback(check(), std::current_exception());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in 'count_'
  send(to, Counted());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in '[].product'
  send(to, Box<Line>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in '[].product'
  send(to, Row<Line>());
}

void greet(const char* /*name*/) {}

struct Supervisor {
  void start() {
    // CHECK: :[[@LINE+1]]:{{.*}} error: the spawned function holds a pointer in 'this'
    spawn([this] { start(); });
    // CHECK: :[[@LINE+1]]:{{.*}} error: the function for on_commit() holds a pointer in 'this'
    on_commit([this] { ++started; });
    spawn([*this]() mutable { ++started; });
  }
  int started = 0;
};

void others(int local) {
  const std::string name = "local";
  // CHECK: :[[@LINE+1]]:{{.*}} error: the spawned function holds a capture by reference in 'local'
  spawn([&] { return local; });
  // CHECK: :[[@LINE+1]]:{{.*}} error: the argument for the spawned actor is a pointer
  spawn_on(0, [](int*) {}, &local);
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}} is a pointer ('const char *'), {{.*}} use a std::string
  spawn(greet, name.c_str());
  auto inner = [&local] { return local; };
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}} holds a capture by reference in 'inner.local'
  spawn([inner] { inner(); });
  // CHECK: :[[@LINE+1]]:{{.*}} error: the function for on_commit() {{.*}} capture it by value
  on_commit([&name] { return name.size(); });
  // CHECK: :[[@LINE+1]]:{{.*}} error: the reason holds a pointer in 'product'
  rollback(check(), Line{});
}

struct Task {
  std::function<int()> body;
};

void submit(Pid to, Task task) {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message wraps a value in 'body' that holds a capture by reference in 'local'
  send(to, task);
}

void erased(Pid to, int local) {
  const std::function<int()> function = [&] { return local; };
  // CHECK: :[[@LINE+1]]:{{.*}} error: the spawned function wraps a value that holds a capture by reference in 'local'
  spawn(function);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message wraps a value that is a pointer
  send(to, std::any(&local));
  std::vector<std::function<int()>> batch;
  batch.emplace_back([&] { return local; });
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message wraps a value in '[]'
  send(to, batch);
  submit(to, {[&] { return local; }});
}

struct Cached {
  mutable int hits;
};

struct Shallow {
  int* counter;
};

union Either {
  const char* text;
  int number;
};

void not_constant(Pid to, const Cached* cached, const Shallow* shallow, const char* text) {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a pointer ('const Cached *'), {{.*}} only to constants
  send(to, cached);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message is a pointer ('const Shallow *')
  send(to, shallow);
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in 'text' of 'Either', and Recant cannot look
  send(to, Either{text});
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a view in '[]' of 'Box
  send(to, Box<std::string_view>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a view in '{{.*}}' of 'std::pair
  send(to, std::pair<std::string_view, Box<std::string_view>>());
}

struct Shape {
  virtual ~Shape() = default;
};

struct Handle {
  Handle() = default;
  Handle(Handle&&) = default;
  ~Handle() { file.reset(); }
  std::unique_ptr<int> file;
};

struct Unmovable {
  Unmovable() = default;
  Unmovable(const Unmovable&) = delete;
};

void not_copied(Pid to, std::unique_ptr<int> number) {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message cannot be copied out of the actor: 'Shape' is polymorphic
  send(to, std::vector<std::unique_ptr<Shape>>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}} 'Handle' cannot be copied member by member
  send(to, Handle());
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}} 'Unmovable' has no copy constructor
  send(to, std::make_unique<Unmovable>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: {{.*}} owns an array or has a deleter of its own
  send(to, std::make_unique<int[]>(2));
  // CHECK: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in '[].product'
  send(to, std::make_unique<Line>());
  // CHECK: :[[@LINE+1]]:{{.*}} error: the spawned function cannot {{.*}} pass that as an argument
  spawn([number = std::move(number)] { return *number; });
}

struct Plain {
  int (*function)();
  int Supervisor::* member;
  std::vector<Plain> nested;
  std::error_code error;
  std::tm date;
  const int* table;  // recant-allow: it points to a constant
};

int global = 0;
const char* const roles[] = {"reader", "writer"};

void start_named(const char* name) { spawn(greet, name); }

void sound(Pid to, int local, const std::string& name) {
  send(to, "literal");
  send(to, name.c_str());
  send(to, Plain{});
  send(to, Box<std::string>());
  send(to, std::map<std::string, std::vector<Pid>>());
  send(to, Task{[local, name] { return local; }});
  send(to, receive<Task>());
  spawn(greet, local > 0 ? "a" : "bc");
  spawn(greet, roles[local]);
  for (const char* each : {"ann", "bob"}) spawn([each] { greet(each); });
  start_named("carl");
  spawn(start_named, "dora");
  spawn([&] { return global; });
  int& alias = global;
  on_commit([&alias, pointer = &global, local] { alias = *pointer + local; });
  send(to, &local);  // recant-allow
  rollback(check(), "literal");
}

// CHECK: status:{{.*}} 1

// RUN: %diagnose | %expect
#include <algorithm>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <recant/actor.hpp>
#include <sstream>
#include <vector>

struct Registry {
  void add(int id) { ids.push_back(id); }
  void add_elsewhere(int id);
  int remembered(int id) const { return cache[id]; }
  std::vector<int> ids;
  mutable std::map<int, int> cache;
  static inline std::vector<int> all;
};

struct Sink {
  virtual ~Sink() = default;
  virtual void put(int value) = 0;
};

struct Store : Sink {
  void put(int value) override { values.push_back(value); }
  std::vector<int> values;
};

std::vector<int> numbers;
std::vector<bool> flags;
std::map<int, std::string> names;
std::string text;
std::ostringstream report;
std::ofstream journal;
std::shared_ptr<Registry> shared;
std::vector<std::shared_ptr<int>> owners;
std::unique_ptr<Sink> sink;
Registry registry;
const Registry frozen;
Registry* current = &registry;

Registry& instance() {
  static Registry only;
  return only;
}

Registry& instance_elsewhere();
void fill_elsewhere(std::vector<int>& out);
void append(std::vector<int>& out) { out.push_back(1); }
void append_twice(std::vector<int>* out) { append(*out), append(*out); }
void print(std::ostream& out) { out << 1; }
void keep(const std::shared_ptr<Registry>& owner) { static_cast<void>(std::shared_ptr<Registry>(owner)); }

void clear_later(std::vector<int>& out, int steps);
void clear_now(std::vector<int>& out, int steps) { steps > 0 ? clear_later(out, steps) : out.clear(); }
void clear_later(std::vector<int>& out, int steps) { clear_now(out, steps - 1); }

void visit_all(std::vector<int>& seen) {
  std::function<void(int)> visit = [&](int node) { node > 0 ? visit(node - 1) : seen.push_back(node); };
  visit(1);
}

struct Span {
  ~Span() { finished.push_back(1); }
  std::vector<int>& finished;
};

void directly() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers', {{.*}} outside(), or in on_commit()
  numbers.push_back(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  numbers[0] = 1;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'flags'
  flags[0] = true;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'names'
  recant::send(recant::self(), names[1]);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'names'
  names.find(1)->second += "x";
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'text'
  text = "new";
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'report'
  report << "a" << 1;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'journal'
  journal.open("journal");
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'Registry::all'
  Registry::all.clear();
  static std::vector<int> seen;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the static 'seen'
  seen.push_back(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'text'
  std::string taken = std::move(text);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'text'
  std::tie(text, taken) = std::pair("a", "b");
}

void through_aliases() {
  auto& alias = numbers;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  alias.clear();
  for (auto& [key, name] : names) {
    // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'names'
    name.clear();
  }
  std::vector<int>* pointer = nullptr;
  pointer = &numbers;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  pointer->clear();
  auto position = numbers.begin();
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  *++position = 2;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  std::reverse(numbers.begin(), numbers.end());
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  std::fill_n(std::back_inserter(numbers), 2, 0);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  std::ranges::for_each(numbers, [](int& each) { ++each; });
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the target of the global 'current'
  current->add(1);
}

std::function<void(std::vector<int>&)> callback;

void through_calls() {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code lets a callback change the global 'numbers'
  callback(numbers);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  visit_all(numbers);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  clear_later(numbers, 1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  const Span span{numbers};
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'registry'
  registry.add(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'registry'
  registry.add_elsewhere(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'frozen'
  frozen.remembered(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  append_twice(&numbers);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'numbers'
  fill_elsewhere(numbers);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'report'
  print(report);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the static 'only'
  instance().add(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the process state that 'instance_elsewhere' returns
  instance_elsewhere().add(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'sink'
  sink->put(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'shared'
  shared->add(1);
  Registry* leaked = recant::outside([] { return new Registry; });
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the process state that 'recant::outside' returns
  leaked->add(1);
}

void by_sharing() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code copies a shared_ptr from the global 'shared'
  auto owner = shared;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code copies a shared_ptr from the global 'owners'
  auto all = owners;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code copies a shared_ptr from the global 'shared'
  keep(shared);
}

int main() {
  return recant::run([] { directly(), through_aliases(), through_calls(), by_sharing(); });
}

// CHECK: status:{{.*}} 1

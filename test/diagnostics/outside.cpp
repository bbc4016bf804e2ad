// RUN: %diagnose | %expect
#include <algorithm>
#include <memory>
#include <recant/actor.hpp>
#include <vector>

using recant::outside;

struct Cache {
  void refresh() {
    outside([this] {
      // CHECK: :[[@LINE+1]]:{{.*}} error: outside() changes the actor's own '*this'
      entries.push_back(1);
    });
  }
  std::vector<int> entries;
};

struct Metrics {
  void record(int value) {
    outside([&] { samples.push_back(value); });
  }
  std::vector<int> samples;
};

struct Handle {
  std::shared_ptr<int> owner;
};

Metrics metrics;
std::string motto;
std::shared_ptr<int> shared;

void load(std::string& out) { out = motto; }

void load_elsewhere(std::string& out);

void changes_locals() {
  std::string text;
  std::vector<int> values;
  outside([&] {
    // CHECK: :[[@LINE+1]]:{{.*}} error: outside() changes the actor's own 'text', {{.*}} return the new value
    text = motto;
    // CHECK: :[[@LINE+1]]:{{.*}} error: outside() changes the actor's own 'values'
    values.push_back(1);
    // CHECK: :[[@LINE+1]]:{{.*}} error: outside() changes the actor's own 'text'
    load(text);
    // CHECK: :[[@LINE+1]]:{{.*}} warning: outside() may change the actor's own 'text'
    load_elsewhere(text);
  });
  Cache().refresh();
}

void shares_results() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: the result of outside() has shared ownership
  outside([] { return shared; });
  // CHECK: :[[@LINE+1]]:{{.*}} error: the result of outside() holds shared ownership in 'owner'
  outside([] { return Handle{shared}; });
}

void is_sound() {
  std::string text = outside([] { return motto; });
  std::vector<int> values{2, 1};
  int count = 0;
  outside([&] {
    std::string scratch = text;
    scratch += motto;
    motto = text;
    values[0] = ++count;
    std::sort(values.begin(), values.end());
  });
  outside([text]() mutable { text += "!"; });
  count = *outside([] { return shared.get(); });
  metrics.record(count);
}

int main() {
  return recant::run([] { changes_locals(), shares_results(), is_sound(); });
}

// CHECK: status:{{.*}} 1

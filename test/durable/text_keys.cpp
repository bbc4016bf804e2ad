// A map with text keys has a tree and a hash table. They agree through changes, rollbacks, a move and a load.
//
// RUN: rm -rf %t && mkdir %t && cd %t
// RUN: %cxx -O1 %s -o keys
// RUN: %run ./keys | FileCheck %s -DLOADED=no
// RUN: %run ./keys | FileCheck %s -DLOADED=yes
// CHECK: loaded: [[LOADED]]; differences: 0{{$}}
#include <algorithm>
#include <iostream>
#include <map>
#include <random>
#include <recant/durable.hpp>
#include <string>

using namespace recant;

namespace {

using Map = DurableMap<std::string, int>;
using Model = std::map<std::string, int>;
constexpr int keys = 3000;

/// Some fit inside the string, and some do not.
std::string key_for(int number) { return std::string(number % 30, 'k') + std::to_string(number); }

int differences(const Map& map, const Model& model) {
  int count = std::equal(map.begin(), map.end(), model.begin(), model.end()) ? 0 : 1;
  for (int number = 0; number < keys; ++number) {
    const auto wanted = model.find(key_for(number));
    const int* const found = map.find(key_for(number));
    count += static_cast<int>(wanted == model.end() ? found != nullptr : !found || *found != wanted->second);
  }
  return count;
}

void change_at_random() {
  Map first("text");
  Map map = std::move(first);
  Model model(map.begin(), map.end());
  const bool has_loaded = !model.empty();
  int count = differences(map, model);
  for (int round = 0; round < 40; ++round) {
    const Checkpoint checkpoint = check();
    std::minstd_rand random(2 * round + checkpoint.attempt() + 1);
    for (int step = 0; step < 200; ++step) {
      const std::string key = key_for(static_cast<int>(random() % keys));
      if (step % 3 == 0) {
        count += static_cast<int>(map.erase(key) != (model.erase(key) > 0));
      } else {
        map.put(key, model[key] = step);
      }
    }
    if (checkpoint.attempt() == 0 && round % 2 == 0) rollback(checkpoint);
    commit(checkpoint);
    count += differences(map, model);
  }
  std::cout << "loaded: " << (has_loaded ? "yes" : "no") << "; differences: " << count << '\n';
}

}  // namespace

int main() {
  open_store("keys.db");
  return run(change_at_random);
}

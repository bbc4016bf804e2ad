// Random changes to the standard containers, with and without write barriers, under nested checkpoints. Each
// rollback must bring back what was there, and the end must equal a copy that process code makes from the
// changes that stood. The arguments are the first and last seed, the number of keys, and the number of steps.
// RUN: %cxx -O2 -Wall -Wextra -Werror %s -o %t
// RUN: %run %t 1 3 30000 4000 2>&1 | FileCheck %s --implicit-check-not='{{.}}'
// RUN: %run %t 1 6 60 20000 2>&1 | FileCheck %s --implicit-check-not='{{.}}'
// CHECK: barriers keep pages protected
// CHECK: a child has its own heap
// CHECK: all agree
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <random>
#include <recant/actor.hpp>
#include <recant/rt/barrier.hpp>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

using namespace recant;

// The rewriter leaves a store in a macro alone.
#define UNSEEN(store) static_cast<void>(store)

struct Point {
  long x;
  char name[13];
};

struct State {
  std::map<int, long> counts;
  std::multiset<int> bag;
  std::map<int, Point> points;
  std::unordered_map<int, std::string> texts;
  std::unordered_multiset<int> crowd;
  std::unordered_map<int, std::set<int>> groups;
  std::list<int> queue;
  std::map<int, std::list<int>::iterator> places;
  std::forward_list<int> stack;
  std::vector<short> cells;
  std::deque<std::string> lines;
};

void change_text(std::string& text, unsigned choice, int key) {
  const std::string other(static_cast<std::size_t>(key % 40), static_cast<char>('a' + key % 26));
  if (text.size() > 2000 || choice == 0) text = other;
  if (choice == 1) text = std::string(other);
  if (choice == 2) text = text.c_str() + text.size() / 2;
  if (choice == 3) text += other;
  if (choice == 4) text += text;
  if (choice == 5) text.push_back('!');
  if (choice == 6) text.append("tail");
}

void change_queue(State& state, unsigned choice, int key) {
  const auto found = state.places.find(key);
  if (found == state.places.end()) {
    state.places.emplace(key, state.queue.insert(state.queue.end(), key));
  } else if (choice < 3) {
    state.queue.splice(state.queue.begin(), state.queue, found->second);
  } else {
    state.queue.erase(found->second);
    state.places.erase(found);
  }
}

/// With `is_gentle`, only stores that barriers can reach, so that pages stay protected for long.
void change(State& state, unsigned seed, int keys, bool is_gentle) {
  std::minstd_rand random(seed * 2654435761U | 1U);
  const int key = static_cast<int>(random() % static_cast<unsigned>(keys));
  const auto choice = static_cast<unsigned>(random() % 7);
  const auto kind = random() % (is_gentle ? 10 : 15);
  if (kind == 0) state.counts[key] += key;
  if (kind == 1) state.counts.erase(key);
  if (kind == 2) choice < 4 ? void(state.bag.insert(key)) : void(state.bag.erase(key));
  if (kind == 3) state.points[key] = Point{static_cast<long>(seed), {static_cast<char>(choice)}};
  if (kind == 4) change_text(state.texts[key], choice, key + static_cast<int>(choice));
  if (kind == 5 && choice < 2) state.texts.erase(key);
  if (kind == 6) choice < 4 ? void(state.crowd.insert(key)) : void(state.crowd.erase(key));
  if (kind == 7)
    choice < 5 ? void(state.groups[key / 8].insert(key)) : void(state.groups[key / 8].erase(key));
  if (kind == 8) change_queue(state, choice, key);
  if (kind == 9) state.cells[static_cast<std::size_t>(key)]++;
  if (kind == 10) UNSEEN(state.counts[key] ^= 5);
  if (kind == 11) UNSEEN(state.cells[static_cast<std::size_t>(key)] = static_cast<short>(seed));
  if (kind == 12) state.texts[key].insert(0, "head");
  if (kind == 13) choice < 4 || state.stack.empty() ? state.stack.push_front(key) : state.stack.pop_front();
  if (kind == 14)
    choice < 4 || state.lines.empty() ? state.lines.push_back(std::to_string(seed)) : state.lines.pop_front();
}

State make_state(int keys) {
  State state;
  state.cells.resize(static_cast<std::size_t>(keys));
  for (unsigned seed = 0; seed < 15U * static_cast<unsigned>(keys); ++seed) change(state, seed, keys, false);
  return state;
}

std::size_t digest(const State& state) {
  std::size_t sum = 0;
  const auto add = [&]<class T>(const T& value) { sum = sum * 1'000'003 + std::hash<T>()(value); };
  const auto add_all = [&](const auto& values) {
    add(std::distance(values.begin(), values.end()));
    for (const auto& value : values) add(value);
  };
  for (const auto& [key, count] : state.counts) add(key), add(count);
  for (const auto& [key, point] : state.points) add(key), add(point.x), add(point.name[0]);
  for (const auto& [key, text] : state.texts) add(key), add(text), add(text.c_str()[text.size()]);
  for (const auto& [key, group] : state.groups) add(key), add(group.size()), add_all(group);
  for (auto key = state.bag.rbegin(); key != state.bag.rend(); ++key) add(*key);
  for (auto key = state.queue.rbegin(); key != state.queue.rend(); ++key) add(*key);
  add_all(state.bag), add_all(state.crowd), add_all(state.queue), add_all(state.stack), add_all(state.cells);
  add_all(state.lines);
  return sum;
}

/// The number of black nodes on each path down from `node`, or -1 if the tree breaks a rule.
int black_height(const std::_Rb_tree_node_base* node, const std::_Rb_tree_node_base* parent) {
  if (node == nullptr) return 0;
  const bool is_red = node->_M_color == std::_S_red;
  const int below = black_height(node->_M_left, node);
  if (node->_M_parent != parent || (is_red && parent->_M_color == std::_S_red) || below < 0 ||
      below != black_height(node->_M_right, node))
    return -1;
  return below + (is_red ? 0 : 1);
}

template <class Tree>
bool is_balanced(const Tree& tree) {
  return black_height(tree.end()._M_node->_M_parent, tree.end()._M_node) >= 0;
}

void require(bool holds, const char* what, unsigned seed) {
  if (!holds) outside([=] { std::printf("seed %u: %s\n", seed, what), std::fflush(stdout), std::_Exit(1); });
}

struct Made {
  unsigned seed;
  bool is_gentle;
};

void exercise(unsigned seed, int keys, int steps) {
  State state = make_state(keys);
  std::vector<Made> made;
  made.reserve(static_cast<std::size_t>(steps));
  struct Open {
    Checkpoint checkpoint;
    bool is_open = false;
  } open[4];
  // A rollback takes this back too, so its reason says where to go on.
  for (int step = 0; step < steps; ++step) {
    std::minstd_rand random((seed * 1'000'003U + static_cast<unsigned>(step)) * 2654435761U | 1U);
    const bool is_gentle = step % 4000 < 3000 || seed % 3 == 0;
    made.push_back({static_cast<unsigned>(random()), is_gentle});
    change(state, made.back().seed, keys, is_gentle);
    Open& chosen = open[random() % 4];
    if (random() % 4 != 0) continue;
    if (chosen.is_open) {
      if (random() % 6 == 0) rollback(chosen.checkpoint, step);
      commit(chosen.checkpoint);
      chosen.is_open = false;
      continue;
    }
    const bool compares = keys < 1000 || random() % 16 == 0;
    const std::size_t before = compares ? digest(state) : 0;
    chosen = {check(), true};
    if (chosen.checkpoint.attempt() == 0) continue;
    require(!compares || digest(state) == before, "a rollback has left a change", seed);
    step = chosen.checkpoint.reason<int>().value_or(steps);
  }
  for (const Open& each : open) {
    if (each.is_open) commit(each.checkpoint);
  }
  require(is_balanced(state.counts) && is_balanced(state.bag) && is_balanced(state.places), "a tree is wrong",
          seed);
  const std::size_t expected = outside([&] {
    State copy = make_state(keys);
    for (const Made each : made) change(copy, each.seed, keys, each.is_gentle);
    return digest(copy);
  });
  require(digest(state) == expected, "the state differs from its copy", seed);
}

/// Makes each kind of change that the barriers are for, and returns true if no page had to be opened.
bool stays_protected(std::map<int, long>& counts, std::unordered_map<int, std::string>& texts, int key) {
  Transaction tx;
  ++counts[2 * key];
  counts[2 * key + 1] = 1;
  counts.erase(2 * key + 2);
  texts[key] += "more than fits into the string itself";
  const std::string* const before = &std::next(texts.find(key + 1))->second;
  texts.erase(key + 1);
  return rt::is_protected(&counts[2 * key]) && rt::is_protected(&texts[key]) && rt::is_protected(before) &&
         rt::is_protected(&texts[key + 2]);
}

void protection() {
  std::map<int, long> counts;
  std::unordered_map<int, std::string> texts;
  for (int key = 0; key < 100'000; ++key) counts[2 * key] = 0, texts[key] = "";
  int kept = 0;
  for (int round = 1; round <= 1000; ++round)
    kept += stays_protected(counts, texts, 5000 + 90 * round) ? 1 : 0;
  if (kept > 800) std::puts("barriers keep pages protected");

  const pid_t child = fork();
  if (child == 0) {
    for (auto& [key, count] : counts) count = -1;
    _exit(texts[5090].empty() ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  if (status == 0 && counts[10'180] == 1) std::puts("a child has its own heap");
}

int main(int /*argc*/, char** argv) {
  int status = run(protection);
  for (int seed = std::atoi(argv[1]); seed <= std::atoi(argv[2]); ++seed)
    status |= run(exercise, static_cast<unsigned>(seed), std::atoi(argv[3]), std::atoi(argv[4]));
  if (status == 0) std::puts("all agree");
}

// Boost's containers as the state of an actor and as a message, with an iterator that lives across a
// rollback.
// REQUIRES: boost-container
// RUN: %cxx %s -o %t 2>&1 | count 0
// RUN: for seed in 1 2 3; do RECANT_SEED=$seed %run %t | FileCheck %s || exit 1; done
// RUN: env RECANT_THREADS=2 %run %t | FileCheck %s
// RUN: not %instrument %s -o %t.out -- -DFAULTS 2>&1 | FileCheck %s --check-prefix=FAULT
#include <boost/container/flat_map.hpp>
#include <boost/container/list.hpp>
#include <boost/container/small_vector.hpp>
#include <boost/container/string.hpp>
#include <cstdio>
#include <recant/actor.hpp>

using namespace recant;
namespace container = boost::container;

using Counts = container::flat_map<container::string, int>;

struct Words {
  Pid from;
  container::small_vector<container::string, 2> words;
};

Counts initial{{"first", 1}};

void counter() {
  Counts counts = initial;
  container::list<container::string> history{initial.begin()->first};
  for (auto last = history.begin();;) {
    const Words message = receive<Words>();
    for (const container::string& word : message.words) {
      ++counts[word];
      last->append("+");
      last = history.insert(history.end(), word);
    }
    ++counts[history.front()];
    send(message.from, counts);
  }
}

void client() {
  const Pid words = spawn(counter);
  const Checkpoint t = check();
  Words message{self(), {"kept"}};
  if (t.attempt() < 2) message.words.assign(100, "a word that is too long to be stored inline");
  send(words, message);
  for (const auto& [word, count] : receive<Counts>()) std::printf("[%s %d]", word.c_str(), count);
  if (t.attempt() < 2) rollback(t);
  commit(t);
  std::printf("\n");
  // CHECK: {{^}}[first 1][first+ 1][kept 1]{{$}}
}

#ifdef FAULTS
void faults(Counts own) {
  // FAULT: :[[@LINE+1]]:{{.*}} error: actor code changes the global 'initial'
  initial.erase("first");
  // FAULT: :[[@LINE+1]]:{{.*}} error: the message holds a pointer in '[].second'
  send(self(), container::flat_map<int, int*>());
  // FAULT: :[[@LINE+1]]:{{.*}} error: outside() changes the actor's own 'own'
  outside([&] { own.emplace("second", 2); });
}
#endif

int main() { return run(client); }

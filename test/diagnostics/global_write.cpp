// RUN: %diagnose | %expect
#include <array>
#include <atomic>
#include <cstring>
#include <memory>
#include <recant/actor.hpp>

struct Totals {
  void add(long amount) { sum += amount; }
  long sum = 0;
};

struct Service {
  std::string name;
  std::atomic<int> requests;
};

struct Ticket {
  static inline int issued = 0;
  int number = ++issued;
};

int counter;
std::array<int, 4> slots;
char buffer[16];
std::atomic<int> hits;
std::shared_ptr<std::atomic<bool>> stop;
Totals totals;
Service service;
recant::Pid logger;

void writes() {
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'counter'
  __atomic_fetch_add(&counter, 1, __ATOMIC_RELAXED);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'counter', and that is not undone
  ++counter;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'slots'
  slots[1] = counter;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'buffer'
  std::memset(buffer, 0, sizeof buffer);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'hits'
  hits.fetch_add(1);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'stop'
  *stop = true;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'totals'
  totals.add(1);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'service'
  service.requests++;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'logger'
  logger = recant::self();
  static int calls = 0;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the static 'calls'
  calls += 1;
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'Ticket::issued'
  const Ticket ticket;
}

void does_not_write() {
  int local = counter + hits + hits.load() + slots[0] + static_cast<int>(std::strlen(buffer));
  Totals copy = totals;
  copy.add(++local);
  recant::on_commit([] { ++counter; });
  ++counter;  // recant-allow: counts undone work too
}

const int absent = -1;
int cells[4];

const int* find(const int* table, int key) { return key < 4 ? &table[key] : &absent; }

void set(int* table, int key) {
  const int* slot = find(table, key);
  if (*slot != absent) *const_cast<int*>(slot) = 1;
}

void past_a_sentinel(int key) {
  int own[4] = {};
  set(own, key);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes the global 'cells'
  set(cells, key);
  recant::send(recant::self(), own[0]);
}

int main() {
  return recant::run([] { writes(), does_not_write(), past_a_sentinel(2); });
}

// CHECK: status:{{.*}} 0

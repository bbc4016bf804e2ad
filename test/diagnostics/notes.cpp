// Notes lead from the fault back to the actor, and fix-its put the line into outside().
// RUN: %explain | FileCheck %s
#include <mutex>
#include <recant/actor.hpp>
#include <vector>

std::vector<int> history;
std::mutex mutex;

void append(std::vector<int>& out) { out.push_back(1); }

void record() { append(history); }
// CHECK:      notes.cpp:[[@LINE-1]]:17: error: actor code changes the global 'history'
// CHECK-NEXT: fix-it:{{.*}}:{[[@LINE-2]]:17-[[@LINE-2]]:17}:"recant::outside([&] { "
// CHECK-NEXT: fix-it:{{.*}}:{[[@LINE-3]]:32-[[@LINE-3]]:32}:"; })"
// CHECK-NEXT: notes.cpp:[[@LINE-6]]:{{.*}} note: 'append' changes it here
// CHECK-NEXT: notes.cpp:[[@LINE+5]]:{{.*}} note: 'record' is called here
// CHECK-NEXT: notes.cpp:[[@LINE+5]]:{{.*}} note: a lambda is called here
// CHECK-NEXT: notes.cpp:[[@LINE+6]]:{{.*}} note: 'server' starts as an actor here

void server() {
  auto handler = [](int) { record(); };
  recant::receive(handler);
}
void start() { recant::spawn(server); }

int locked() {
  recant::Transaction tx;
  const std::lock_guard guard(mutex);
  return history.back();
}
// CHECK-NEXT: notes.cpp:[[@LINE-3]]:{{.*}} error: actor code takes a lock
// CHECK-NEXT: fix-it:{{.*}}:{[[@LINE-4]]:3-[[@LINE-4]]:3}:"return recant::outside([&] { "
// CHECK-NEXT: fix-it:{{.*}}:{[[@LINE-4]]:25-[[@LINE-4]]:25}:" });"
// CHECK-NEXT: notes.cpp:[[@LINE-7]]:{{.*}} note: 'locked' is actor code, since only an actor may do this

void value(recant::Pid to) {
  const int added = history.emplace_back(1);
  recant::send(to, added);
}
// CHECK-NEXT: notes.cpp:[[@LINE-3]]:{{.*}} error: actor code changes the global 'history'
// CHECK-NEXT: fix-it:{{.*}}:{[[@LINE-4]]:21-[[@LINE-4]]:21}:"recant::outside([&] { return "

struct Request {
  int* reply;
};
void ask(recant::Pid to) { recant::send(to, Request{}); }
// CHECK:      notes.cpp:[[@LINE-1]]:45: error: the message holds a pointer in 'reply' of 'Request'
// CHECK-NEXT: notes.cpp:[[@LINE-4]]:8: note: the field is declared here

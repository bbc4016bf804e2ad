// The runtime judges locks and threads as they happen. It is told each line that takes or starts one.
// RUN: %instrument %s -o %t.cpp && sed 's|// .*||' %t.cpp | FileCheck %s --implicit-check-not=enter_library
// RUN: %build_rewritten && %expect_output
#include <cstdio>
#include <future>
#include <mutex>
#include <recant/actor.hpp>

std::mutex mutex;

int locked() {
  // CHECK: ::recant::rt::enter_library(RECANT_SITE); const std::lock_guard guard(mutex);
  const std::lock_guard guard(mutex);
  return 1;
}

int allowed() {
  // CHECK: ::recant::rt::enter_library({}); const std::lock_guard guard(mutex);
  const std::lock_guard guard(mutex);  // recant-allow
  return 2;
}

int computed() {
  // CHECK: ::recant::rt::enter_library(RECANT_SITE); return std::async(
  return std::async(std::launch::async, [] { return 4; }).get();
}

int main() {
  // OUT: 7
  return recant::run([] { std::printf("%d\n", locked() + allowed() + computed()); });
}

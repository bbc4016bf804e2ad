// What the caller of run() shares with the first actor counts as a global.
// RUN: %diagnose | %expect
#include <functional>
#include <memory>
#include <recant/actor.hpp>
#include <vector>

using Log = std::vector<int>;

void append(Log& log) { log.push_back(1); }

void by_capture() {
  Log log;
  int count = 0;
  auto shared = std::make_shared<Log>();
  auto note = [&] {
    // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes 'log', which belongs to the caller of run()
    log.push_back(0);
  };
  recant::run([&, shared] {
    note();
    // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes 'log'
    append(log);
    // CHECK: :[[@LINE+1]]:{{.*}} warning: actor code writes 'count'
    count = static_cast<int>(log.size());
    // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the target of 'shared'
    shared->clear();
    recant::receive([&](int value) {
      // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes 'log'
      log.push_back(value);
    });
    Log own = log;
    append(own);
    recant::outside([&] { log.push_back(count); });
    recant::on_commit([&log, &count] { log.push_back(count); });
  });
  log.clear();
  recant::run([log]() mutable { log.push_back(1); });
}

void first(Log& log, Log* other, Log copy) {
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes 'log'
  log.push_back(1);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes the target of 'other'
  other->push_back(1);
  copy.push_back(1);
  recant::on_commit([&log, other] { *other = log; });
}

void copied(Log& log) { log.push_back(1); }

void elsewhere(Log& log, const Log& constant, int* count, Log& copy);

void by_argument() {
  Log log;
  recant::run(first, std::ref(log), &log, log);
  recant::run(copied, log);
  // CHECK: :[[@LINE+1]]:{{.*}} warning: 'elsewhere' is defined in another file and may change this argument
  recant::run(elsewhere, std::ref(log), std::ref(log), nullptr, log);
}

struct Fixture {
  void test() {
    recant::run([this] {
      // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes '*this'
      log.push_back(1);
      recant::on_commit([this] { log.push_back(2); });
    });
  }
  Log log;
};

template <class F>
void run_wrapped(F body) {
  recant::run([&] { body(); });
}

void through_wrapper() {
  Log log;
  run_wrapped([&] {
    // CHECK: :[[@LINE+1]]:{{.*}} error: actor code changes 'log'
    log.push_back(1);
    recant::on_commit([&] { log.push_back(2); });
  });
}

// CHECK: status:{{.*}} 1

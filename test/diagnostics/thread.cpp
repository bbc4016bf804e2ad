// RUN: %diagnose | %expect
#include <future>
#include <recant/actor.hpp>
#include <thread>
#include <vector>

void work() {}

void detaches() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code starts a thread and detaches it
  std::thread(work).detach();
}

void starts() {
  detaches();
  std::async(work).wait();
  recant::Transaction tx;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code starts a thread inside its own checkpoint, {{.*}} outside() or on_commit()
  std::thread(work).join();
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code starts a thread
  const std::jthread joined(work);
  std::vector<std::thread> pool;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code starts a thread
  pool.emplace_back(work);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code starts a thread
  std::async(work).wait();
  pthread_t posix{};
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code starts a thread
  pthread_create(&posix, nullptr, nullptr, nullptr);
}

void does_not_start() {
  recant::Transaction tx;
  std::thread none;
  const std::thread moved(std::move(none));
  std::async(std::launch::deferred, work).wait();
  recant::send(recant::self(), std::thread::hardware_concurrency());
  recant::outside([] { std::thread(work).join(); });
}

int main() {
  const std::jthread beside(work);
  return recant::run([] { starts(), does_not_start(); });
}

// CHECK: status:{{.*}} 1

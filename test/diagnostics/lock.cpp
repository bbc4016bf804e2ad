// RUN: %diagnose | %expect
#include <pthread.h>

#include <mutex>
#include <recant/actor.hpp>
#include <shared_mutex>

struct NoMutex {
  void lock() {}
  void unlock() {}
};

std::mutex first;
std::recursive_mutex second;
std::shared_mutex readers;
pthread_mutex_t posix = PTHREAD_MUTEX_INITIALIZER;
std::once_flag once;

void locks() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock, {{.*}} outside(), or in on_commit()
  first.lock();
  first.unlock();
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock
  const std::lock_guard guard(first);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock
  const std::scoped_lock both(first, second);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock
  const std::shared_lock reading(readers);
  std::unique_lock later(first, std::defer_lock);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock
  static_cast<void>(later.try_lock());
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock
  pthread_mutex_lock(&posix);
  pthread_mutex_unlock(&posix);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock
  std::call_once(once, [] {});
}

void does_not_lock() {
  NoMutex none;
  const std::lock_guard pretend(none);
  recant::outside([] { const std::lock_guard guard(first); });
  recant::on_commit([] { const std::lock_guard guard(first); });
  const std::lock_guard guard(first);  // recant-allow
}

int main() {
  const std::lock_guard guard(second);
  return recant::run([] { locks(), does_not_lock(); });
}

// CHECK: status:{{.*}} 1

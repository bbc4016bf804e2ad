// RUN: %diagnose | %expect
#include <pthread.h>

#include <mutex>
#include <recant/actor.hpp>
#include <semaphore>
#include <shared_mutex>
#include <vector>

struct NoMutex {
  void lock() {}
  void unlock() {}
};

std::mutex first;
std::recursive_mutex second;
std::shared_mutex readers;
pthread_mutex_t posix = PTHREAD_MUTEX_INITIALIZER;
std::once_flag once;
pthread_spinlock_t spin;
std::counting_semaphore<> permits(1);
std::vector<int> table;

void locks() {
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock, {{.*}} outside(), or in on_commit()
  pthread_spin_lock(&spin);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock,
  permits.acquire();
  const recant::Checkpoint open = recant::check();
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock inside its own checkpoint
  pthread_mutex_lock(&posix);
  recant::commit(open);
  {
    // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock and holds it across a wait
    const std::lock_guard guard(first);
    recant::receive<int>();
  }
  std::once_flag own_flag;
  std::vector<int> own;
  // CHECK: :[[@LINE+1]]:{{.*}} error: call_once() changes the actor's own 'own'
  std::call_once(own_flag, [&] { own.push_back(1); });
  recant::Transaction tx;
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock inside its own checkpoint
  first.lock();
  first.unlock();
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock inside its own checkpoint
  const std::scoped_lock both(first, second);
  // CHECK: :[[@LINE+1]]:{{.*}} error: actor code takes a lock inside its own checkpoint
  const std::shared_lock reading(readers);
}

void left_to_the_runtime() {
  recant::commit(recant::check());
  std::unique_lock held(first);
  held.unlock();
  recant::receive<int>();
  std::mutex own;
  const std::lock_guard private_guard(own);
  recant::Transaction tx;
  const std::unique_lock later(first, std::defer_lock);
  std::call_once(once, [] { table.push_back(1); });
  NoMutex none;
  const std::lock_guard pretend(none);
  recant::outside([] { const std::lock_guard guard(first); });
  recant::on_commit([] { const std::lock_guard guard(first); });
  const std::lock_guard guard(first);  // recant-allow
}

int main() {
  const std::lock_guard guard(second);
  return recant::run([] { locks(), left_to_the_runtime(); });
}

// CHECK: status:{{.*}} 1

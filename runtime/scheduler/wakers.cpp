#include "scheduler/wakers.hpp"

#include <atomic>
#include <mutex>
#include <utility>

#include "actor/running.hpp"

namespace recant::runtime {
namespace {

constinit std::atomic<std::size_t> waker_count = 0;
constinit std::atomic<Poller*> the_poller = nullptr;

/// Keeps the scheduler alive while another thread tells it to look again.
constinit std::mutex scheduler_mutex;
constinit std::function<void()>* tell_scheduler = nullptr;

}  // namespace

Waker::Waker() { ++waker_count; }

Waker::~Waker() {
  // A worker looks by itself, when it runs out of work.
  if (--waker_count > 0 || runs_fibers()) return;
  const std::scoped_lock lock(scheduler_mutex);
  if (tell_scheduler != nullptr) (*tell_scheduler)();
}

void set_poller(Poller& poller) {
  RECANT_ASSERT(the_poller == nullptr);
  the_poller = &poller;
}

Wakers::Wakers(std::function<void()> look_again) {
  const std::scoped_lock lock(scheduler_mutex);
  tell_scheduler = new std::function(std::move(look_again));
}

Wakers::~Wakers() {
  {
    const std::scoped_lock lock(scheduler_mutex);
    delete std::exchange(tell_scheduler, nullptr);
  }
  if (Poller* const events = poller()) events->finish();
}

bool Wakers::has_outside() { return waker_count > 0; }

Poller* Wakers::poller() { return the_poller.load(std::memory_order_acquire); }

}  // namespace recant::runtime

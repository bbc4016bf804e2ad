#pragma once

#include <atomic>
#include <deque>
#include <mutex>

namespace recant::runtime {

struct Actor;

/// Actors that wait for a worker, first in, first out. Any thread may use it; mostly one does.
class RunQueue {
 public:
  /// A hint: it may be stale, unless only the caller pushes and it says true.
  [[nodiscard]] bool empty() const { return size_.load(std::memory_order_relaxed) == 0; }

  void push(Actor& actor) {
    const std::scoped_lock lock(mutex_);
    actors_.push_back(&actor);
    size_.store(actors_.size(), std::memory_order_relaxed);
  }

  Actor* pop() {
    if (empty()) return nullptr;
    const std::scoped_lock lock(mutex_);
    if (actors_.empty()) return nullptr;
    Actor* const actor = actors_.front();
    actors_.pop_front();
    size_.store(actors_.size(), std::memory_order_relaxed);
    return actor;
  }

  /// Moves the older half, rounded up, to `thief`. Returns false if there was none.
  bool give_half_to(RunQueue& thief) {
    if (empty()) return false;
    const std::scoped_lock lock(mutex_, thief.mutex_);
    const auto half = actors_.begin() + static_cast<std::ptrdiff_t>((actors_.size() + 1) / 2);
    thief.actors_.insert(thief.actors_.end(), actors_.begin(), half);
    actors_.erase(actors_.begin(), half);
    size_.store(actors_.size(), std::memory_order_relaxed);
    thief.size_.store(thief.actors_.size(), std::memory_order_relaxed);
    return !thief.actors_.empty();
  }

 private:
  std::mutex mutex_;
  std::deque<Actor*> actors_;
  std::atomic<std::size_t> size_ = 0;
};

}  // namespace recant::runtime

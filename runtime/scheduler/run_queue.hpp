#pragma once

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>

#include "actor/actor.hpp"

namespace recant::runtime {

/// Actors that wait for a worker. Any thread may use it; mostly one does.
class RunQueue {
 public:
  /// A hint: it may be stale, unless only the caller pushes and it says true.
  [[nodiscard]] bool empty() const { return size_.load(std::memory_order_relaxed) == 0; }

  void push(Actor& actor) {
    const std::scoped_lock lock(mutex_);
    actors_.push_back(&actor);
    size_.store(actors_.size(), std::memory_order_relaxed);
  }

  Actor* pop_oldest() { return pop(true); }
  Actor* pop_newest() { return pop(false); }

  /// These move the older half, rounded up, or all. They return false if there was none. A half
  /// leaves out the actors that must keep their thread.
  bool give_half_to(RunQueue& taker) { return give(taker, 2); }
  bool give_all_to(RunQueue& taker) { return give(taker, 1); }

 private:
  Actor* pop(bool oldest) {
    if (empty()) return nullptr;
    const std::scoped_lock lock(mutex_);
    if (actors_.empty()) return nullptr;
    Actor* const actor = oldest ? actors_.front() : actors_.back();
    oldest ? actors_.pop_front() : actors_.pop_back();
    size_.store(actors_.size(), std::memory_order_relaxed);
    return actor;
  }

  bool give(RunQueue& taker, std::size_t parts) {
    if (empty()) return false;
    const std::scoped_lock lock(mutex_, taker.mutex_);
    const auto end = actors_.begin() + static_cast<std::ptrdiff_t>((actors_.size() + parts - 1) / parts);
    const auto is_taken = [&](Actor* actor) {
      if (parts > 1 && actor->keeps_thread) return false;
      actor->keeps_thread = false;
      taker.actors_.push_back(actor);
      return true;
    };
    actors_.erase(std::remove_if(actors_.begin(), end, is_taken), end);
    size_.store(actors_.size(), std::memory_order_relaxed);
    taker.size_.store(taker.actors_.size(), std::memory_order_relaxed);
    return !taker.actors_.empty();
  }

  std::mutex mutex_;
  std::deque<Actor*> actors_;
  std::atomic<std::size_t> size_ = 0;
};

}  // namespace recant::runtime

#pragma once

#include <condition_variable>
#include <mutex>

#include "image/heap.hpp"

namespace recant::runtime {

struct Actor;

/// The threads that a final actor has started, as `std::async` does. They allocate from its heap, so what
/// they hand back is its state. While this object is the actor's, it and they touch that heap only under
/// `lock`.
class ActorThreads {
 public:
  explicit ActorThreads(image::Heap& heap) : heap_(&heap) {}

  [[nodiscard]] std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }
  /// With the lock held. Null once the actor has ended.
  [[nodiscard]] image::Heap* heap() const { return heap_; }

  void began();
  void ended();
  [[nodiscard]] bool are_running() {
    const auto held = lock();
    return running_ > 0;
  }

  /// No image can hold a running thread, so a checkpoint blocks here first.
  void await_all(const Actor& actor);
  void take_heap_away();

 private:
  std::mutex mutex_;
  std::condition_variable all_ended_;
  image::Heap* heap_;
  unsigned running_ = 0;
};

}  // namespace recant::runtime

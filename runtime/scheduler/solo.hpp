// While one worker is awake, nobody competes with it for an inbox, yet atomic read-modify-writes are up
// to a tenth of what a message costs. A solo lets it load and store instead.
//
// Why that is sound: the soloist raises `in_operation_`, then reads `granted_`. Whoever ends the solo lowers
// `granted_`, has the kernel put a memory barrier into every running thread, then reads `in_operation_`. So
// either the soloist sees that the solo is over, or the other thread sees the operation, and waits for it.
#pragma once

#include <atomic>

namespace recant::runtime {

/// One thread's way to change shared words. Unless a solo is granted, these are the usual atomic operations.
class Solo {
 public:
  /// False if the kernel has no barrier to end a solo with. It is quickest before other threads start.
  static bool is_possible();

  // For the thread that owns it. Both acquire and release.

  template <class T>
  T* exchange(std::atomic<T*>& word, T* value) {
    if (!begin_operation()) return word.exchange(value, std::memory_order_acq_rel);
    T* const old = word.load(std::memory_order_acquire);
    word.store(value, std::memory_order_release);
    end_operation();
    return old;
  }

  template <class T>
  [[nodiscard]] bool compare_exchange(std::atomic<T*>& word, T* expected, T* value) {
    if (!begin_operation()) return word.compare_exchange_strong(expected, value, std::memory_order_acq_rel);
    const bool matches = word.load(std::memory_order_acquire) == expected;
    if (matches) word.store(value, std::memory_order_release);
    end_operation();
    return matches;
  }

  // One thread at a time calls these.

  /// No other thread may change those words until the solo has ended.
  void grant() { granted_.store(true, std::memory_order_release); }
  /// Ends it, from the owner's thread.
  void give_up() { granted_.store(false, std::memory_order_relaxed); }
  /// Ends it, from any thread. That takes microseconds.
  void revoke();

 private:
  /// Returns false, and has begun nothing, without a solo.
  [[nodiscard]] bool begin_operation() {
    // Later operations must leave the flag alone, or `revoke` might never find it lowered.
    if (!granted_.load(std::memory_order_relaxed)) return false;
    in_operation_.store(true, std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (granted_.load(std::memory_order_acquire)) return true;
    end_operation();
    return false;
  }
  void end_operation() { in_operation_.store(false, std::memory_order_release); }

  std::atomic<bool> granted_ = false;
  std::atomic<bool> in_operation_ = false;
};

}  // namespace recant::runtime

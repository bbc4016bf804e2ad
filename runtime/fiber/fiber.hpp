// Threads of control that need no kernel: a `Fiber` runs on a `Stack` from a `StackPool`.
//
// A suspended fiber is its `State` and the used part of its stack, and nothing else. So putting a copy of
// both back, at the same address, makes it resume there again. A running fiber always has a guard page below
// it.
#pragma once

#include <atomic>
#include <cstddef>
#include <span>
#include <utility>

#include "base/sanitizers.hpp"
#include "fiber/context_switch.hpp"
#include "fiber/stack_pool.hpp"

namespace recant::runtime {

/// A thread of control with a stack of its own, which any thread may resume.
///
/// The C++ ABI and the C library keep the exceptions in flight and errno per thread. Both are swapped with
/// the fiber, so that it may suspend inside a handler or a destructor, and go on in another thread.
class Fiber {
 public:
  /// The Itanium ABI's `__cxa_eh_globals`.
  struct Exceptions {
    void* caught = nullptr;
    unsigned uncaught = 0;
  };

  /// With `used_stack()`, all there is to a suspended fiber. Putting both back makes it resume there again.
  struct State {
    void* context = nullptr;
    Exceptions exceptions;
    int error_number = 0;
  };

  /// Where the calling thread keeps what is swapped.
  struct Thread {
    Thread();

    Exceptions& exceptions;
    int& error_number;
  };

  using Entry = void (*)(void* argument);

  /// `entry` must not return: it ends with a `suspend` that is never resumed.
  void create(Stack stack, Entry entry, void* argument);
  /// Returns the stack. Nothing on it is destroyed.
  Stack destroy();

  // These two are always inlined, because a return across a switch is mispredicted.

  /// Runs the fiber until it suspends.
  [[gnu::always_inline]] void resume(const Thread& thread) {
    const Exceptions own = std::exchange(thread.exceptions, state.exceptions);
    thread.error_number = state.error_number;
    state.context = is_ordinary_ ? switch_context(state.context, this) : switch_with_care();
    state.error_number = thread.error_number;
    state.exceptions = std::exchange(thread.exceptions, own);
  }

  /// Called on the fiber. It may return on another thread, and more than once.
  [[gnu::always_inline]] void suspend() {
    if (!is_ordinary_) leave();
    resumer_ = switch_context(resumer_, nullptr);
    if (!is_ordinary_) arrive();
  }

  [[nodiscard]] const Stack& stack() const { return stack_; }
  [[nodiscard]] std::span<std::byte> used_stack() const {
    return {static_cast<std::byte*>(state.context), stack_.top};
  }

  /// Safe in a signal handler.
  void lend_reserve() { stack_.lend_reserve(true); }
  /// While it is suspended: lends the reserve if a fiber that resumes at `context` needs it, and else takes
  /// it back.
  void fit_reserve(const void* context) {
    if (stack_.is_in_reserve || context < stack_.bottom) [[unlikely]]
      stack_.lend_reserve(context < stack_.limit());
  }

  /// If so, its stack must be unpacked before it is used. Any thread may ask.
  [[nodiscard]] bool is_packed() const { return packed_.load(std::memory_order_acquire) != nullptr; }
  [[nodiscard]] bool can_be_packed() const { return stack_ && !stack_.is_in_reserve && !is_seen_by_others_; }

  State state;

 private:
  friend class PackedStacks;
  struct Launch;

  void* switch_with_care();
  void leave();
  void arrive();

  void* resumer_ = nullptr;
  bool is_ordinary_ = false;  ///< Its stack has a guard, and no sanitizer must hear of a switch.
  std::atomic<bool> is_seen_by_others_ =
      false;                                  ///< Another thread has touched its stack while that was packed.
  std::atomic<std::byte*> packed_ = nullptr;  ///< The used part of its stack, meanwhile.
  Stack stack_;
  Entry entry_ = nullptr;
  void* argument_ = nullptr;

  // For the sanitizers.
  const void* resumers_stack_ = nullptr;
  std::size_t resumers_stack_size_ = 0;
  void* tsan_fiber_ = nullptr;
};

}  // namespace recant::runtime

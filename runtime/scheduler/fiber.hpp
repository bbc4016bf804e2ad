#pragma once

#include <cstddef>
#include <span>

#include "scheduler/stack_pool.hpp"

namespace recant::runtime {

/// A thread of control with a stack of its own, which any thread may resume.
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

  using Entry = void (*)(void* argument);

  /// `entry` must not return: it ends with a `suspend` that is never resumed.
  void create(Stack stack, Entry entry, void* argument);
  /// Returns the stack. Nothing on it is destroyed.
  Stack destroy();

  /// Runs the fiber until it suspends.
  void resume();
  /// Called on the fiber. It may return on another thread, and more than once.
  void suspend();

  [[nodiscard]] const Stack& stack() const { return stack_; }
  [[nodiscard]] std::span<std::byte> used_stack() const {
    return {static_cast<std::byte*>(state.context), stack_.top};
  }

  State state;

 private:
  struct Launch;

  void resume_slowly();
  void arrive(void* resumer);

  Stack stack_;
  void* resumer_ = nullptr;
  Entry entry_ = nullptr;
  void* argument_ = nullptr;

  // For the sanitizers.
  const void* resumers_stack_ = nullptr;
  std::size_t resumers_stack_size_ = 0;
  void* tsan_fiber_ = nullptr;
};

}  // namespace recant::runtime

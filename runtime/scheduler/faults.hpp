// Faults that no actor can survive, and the signal that reveals some of them.
#pragma once

#include <csignal>
#include <cstddef>
#include <memory>
#include <new>
#include <string_view>

namespace recant::runtime {

/// Writes out what is final, reports `problem`, and ends the process with status 1.
[[noreturn]] void exit_at_once(std::string_view problem) noexcept;

/// Runs a step of the runtime that cannot be left half done.
template <class Step>
void or_exit(Step step) {
  try {
    step();
  } catch (const std::bad_alloc&) {
    exit_at_once("out of memory");
  }
}

/// Puts Recant's SIGSEGV handler in front of the present one, unless it is there already. It explains a stack
/// overflow, lets a write to a tracked page go on, and passes on all else.
void install_fault_handler();
void remove_fault_handler();

/// Gives this thread's signal handlers a stack, since an actor's may be full.
class SignalStack {
 public:
  SignalStack();
  SignalStack(const SignalStack&) = delete;
  SignalStack& operator=(const SignalStack&) = delete;
  ~SignalStack();

 private:
  std::unique_ptr<std::byte[]> memory_;
  stack_t previous_{};
};

}  // namespace recant::runtime

// The registry of handlers for memory faults.
#pragma once

#include <csignal>
#include <cstddef>
#include <memory>

namespace recant::runtime {

/// Returns true if it has dealt with a fault at `address`, so that the access can be tried again.
using FaultHandler = bool (*)(void* address);

/// Does nothing if `handler` has been added before. Not during a run.
void add_fault_handler(FaultHandler handler);

/// Puts the registry in front of the present SIGSEGV handler, unless it is there already. That one gets the
/// faults that no handler here deals with.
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

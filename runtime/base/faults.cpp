#include "base/faults.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <mutex>
#include <utility>

#include "base/assert.hpp"

#ifdef __SANITIZE_THREAD__
extern "C" const char* __tsan_default_options() { return "report_signal_unsafe=0"; }
#endif

namespace recant::runtime {
namespace {

constexpr std::size_t signal_stack_bytes = std::size_t{256} * 1024;

constinit std::mutex installing;
constinit struct sigaction previous_action{};
constinit std::array<FaultHandler, 2> fault_handlers{};

void pass_on(int number, siginfo_t* info, void* context) {
  if ((previous_action.sa_flags & SA_SIGINFO) != 0)
    return previous_action.sa_sigaction(number, info, context);
  if (previous_action.sa_handler != SIG_DFL && previous_action.sa_handler != SIG_IGN) {
    return previous_action.sa_handler(number);
  }
  // The faulting instruction runs again, and meets the default action. A signal that was sent has none.
  std::signal(number, SIG_DFL);
  if (info->si_code <= 0) std::raise(number);
}

void on_fault(int number, siginfo_t* info, void* context) {
  const int error_number = errno;
  const auto deals_with_it = [&](FaultHandler handler) {
    return handler != nullptr && handler(info->si_addr);
  };
  const bool was_sent = info->si_code <= 0;
  if (was_sent || std::ranges::none_of(fault_handlers, deals_with_it)) pass_on(number, info, context);
  errno = error_number;
}

bool is_installed(struct sigaction& present) {
  sigaction(SIGSEGV, nullptr, &present);
  return (present.sa_flags & SA_SIGINFO) != 0 && present.sa_sigaction == &on_fault;
}

}  // namespace

void add_fault_handler(FaultHandler handler) {
  const auto place = std::ranges::find_if(
      fault_handlers, [&](FaultHandler known) { return known == handler || known == nullptr; });
  RECANT_ASSERT(place != fault_handlers.end());
  *place = handler;
}

void install_fault_handler() {
  const std::scoped_lock lock(installing);
  struct sigaction action{};
  if (is_installed(action)) return;
  previous_action = std::exchange(action, {});
  action.sa_sigaction = &on_fault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGSEGV, &action, nullptr);
}

void remove_fault_handler() {
  const std::scoped_lock lock(installing);
  if (struct sigaction present{}; is_installed(present)) sigaction(SIGSEGV, &previous_action, nullptr);
}

SignalStack::SignalStack() : memory_(std::make_unique_for_overwrite<std::byte[]>(signal_stack_bytes)) {
  const stack_t stack{memory_.get(), 0, signal_stack_bytes};
  sigaltstack(&stack, &previous_);
}

SignalStack::~SignalStack() { sigaltstack(&previous_, nullptr); }

}  // namespace recant::runtime

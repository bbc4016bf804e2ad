// The handler acts only on a fault that the running actor caused in its own stack's guard or its own heap.
// The allocator never touches an actor's heap, so tracking a page may allocate. An overflow may strike
// anywhere, so its report does not.
#include "scheduler/faults.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <mutex>

#include "effects/output.hpp"
#include "scheduler/describe.hpp"
#include "scheduler/node.hpp"

#ifdef __SANITIZE_THREAD__
extern "C" const char* __tsan_default_options() { return "report_signal_unsafe=0"; }
#endif

namespace recant::runtime {
namespace {

constexpr std::size_t signal_stack_bytes = std::size_t{256} * 1024;

constinit std::mutex installing;
constinit struct sigaction previous_action{};

[[noreturn]] void report_overflow(const Actor& actor) {
  const Address address = Address::of(actor.pid);
  const bool named = actor.name != nullptr;
  std::array<char, 512> text{};
  std::snprintf(
      text.data(), text.size(),
      "actor %s%s%s<%u.%u> overflowed its stack of %zu bytes; set RECANT_STACK to more, or keep large "
      "values on the heap",
      named ? "'" : "", named ? actor.name : "", named ? "' " : "", address.slot, address.generation,
      actor.node->settings().stack_bytes);
  exit_at_once(text.data());
}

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
  const ProcessCode process;
  Actor* const actor = info->si_code > 0 ? running_actor() : nullptr;
  if (actor != nullptr && actor->fiber.stack().guard_page_contains(info->si_addr)) report_overflow(*actor);
  bool allowed = false;
  if (actor != nullptr && actor->recovery_if_any) {
    or_exit([&] { allowed = actor->recovery_if_any->allow_write(info->si_addr); });
  }
  if (!allowed) pass_on(number, info, context);
  errno = error_number;
}

bool is_installed(struct sigaction& present) {
  sigaction(SIGSEGV, nullptr, &present);
  return (present.sa_flags & SA_SIGINFO) != 0 && present.sa_sigaction == &on_fault;
}

}  // namespace

void exit_at_once(std::string_view problem) noexcept {
  flush_before_exit();
  report(problem);
  _exit(1);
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

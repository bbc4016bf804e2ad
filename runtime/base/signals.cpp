#include "base/signals.hpp"

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <utility>

#include "base/base.hpp"

#ifdef __SANITIZE_THREAD__
extern "C" const char* __tsan_default_options() { return "report_signal_unsafe=0"; }
#endif

namespace recant::runtime {
namespace {

using Action = struct sigaction;

constexpr std::size_t signal_stack_bytes = std::size_t{256} * 1024;

struct Registered {
  int number;
  SignalHandler handler;
};

constinit std::array<Registered, 16> registry{};
constinit std::atomic<const SignalInterposer*> interposer = nullptr;
constinit std::atomic<bool> are_claimed = false;
/// An entry counts only while `in_front` is the kernel's handler. Otherwise the kernel knows best.
constinit std::array<Action, NSIG> program_actions{};

/// Protects `program_actions`. Handlers take it too, and only SIGSEGV and SIGTRAP can interrupt its holder.
class ActionsLock {
 public:
  ActionsLock() {
    depth = depth + 1;
    if (depth > 1) return;
    // The child of a fork may find the lock with a thread that it does not have.
    for (const pid_t process = getpid(); holder.exchange(process, std::memory_order_acquire) == process;)
      sched_yield();
  }
  ActionsLock(const ActionsLock&) = delete;
  ActionsLock& operator=(const ActionsLock&) = delete;
  ~ActionsLock() {
    if (depth == 1) holder.store(0, std::memory_order_release);
    depth = depth - 1;
  }

 private:
  static constinit inline std::atomic<pid_t> holder = 0;
  static constinit inline thread_local volatile std::sig_atomic_t depth = 0;
  Uninterrupted uninterrupted_;
};

bool is_own(int number) { return std::ranges::count(registry, number, &Registered::number) > 0; }
bool has_handler(const Action& action) {
  return action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
}

bool ends_process(int number) {
  constexpr std::array harmless{SIGCHLD, SIGCONT, SIGURG, SIGWINCH, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU};
  return std::ranges::count(harmless, number) == 0;
}

int kernel_action(int number, const Action* wanted, Action* old) {
  const SignalInterposer* const known = interposer;
  return (known != nullptr ? known->next_sigaction : &sigaction)(number, wanted, old);
}

void in_front(int number, siginfo_t* info, void* context);

int read_action(int number, Action& action) {
  if (kernel_action(number, nullptr, &action) != 0) return -1;
  if (action.sa_sigaction == &in_front) action = program_actions[static_cast<std::size_t>(number)];
  return 0;
}

int write_action(int number, const Action& wanted) {
  Action front{};
  front.sa_sigaction = &in_front;
  if (are_claimed && is_own(number)) {
    front.sa_flags = SA_SIGINFO | SA_NODEFER | SA_RESTART | (number != SIGSYS ? SA_ONSTACK : 0);
  } else if (interposer != nullptr && has_handler(wanted)) {
    front.sa_flags = SA_SIGINFO | (wanted.sa_flags & ~static_cast<int>(SA_RESETHAND));
    front.sa_mask = wanted.sa_mask;
    exempt_own_signals(front.sa_mask);
  } else if (interposer != nullptr && are_claimed && wanted.sa_handler == SIG_DFL && ends_process(number)) {
    front.sa_flags = SA_SIGINFO | SA_ONSTACK;
  } else {
    front = wanted;
  }
  if (kernel_action(number, &front, nullptr) != 0) return -1;
  program_actions[static_cast<std::size_t>(number)] = wanted;
  return 0;
}

/// The program's action for one delivery.
Action take_action(int number) {
  const ActionsLock lock;
  const Action action = program_actions[static_cast<std::size_t>(number)];
  if (has_handler(action) && (action.sa_flags & SA_RESETHAND) != 0) write_action(number, {});
  return action;
}

void take_default_action(siginfo_t& info) {
  const int number = info.si_signo;
  if (!ends_process(number)) return;
  flush_before_exit();
  const Action by_default{};
  kernel_action(number, &by_default, nullptr);
  // A faulting instruction runs again, and leaves a true core dump.
  const bool comes_again =
      !was_sent(info) && (number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL);
  if (!comes_again) std::raise(number);
}

void act_for_program(siginfo_t& info, ucontext_t& context) {
  const int number = info.si_signo;
  Action action = take_action(number);
  if (!has_handler(action)) {
    if (action.sa_handler == SIG_DFL || !was_sent(info)) take_default_action(info);
    return;
  }
  if (are_claimed && is_own(number)) {
    if ((action.sa_flags & SA_NODEFER) == 0) sigaddset(&action.sa_mask, number);
    syscall(SYS_rt_sigprocmask, SIG_BLOCK, &action.sa_mask, nullptr, sizeof(std::uint64_t));
  }
  (action.sa_flags & SA_SIGINFO) != 0 ? action.sa_sigaction(number, &info, &context)
                                      : action.sa_handler(number);
}

void in_front(int number, siginfo_t* info, void* raw_context) {
  auto& context = *static_cast<ucontext_t*>(raw_context);
  const int error_number = errno;
  const bool dealt_with = std::ranges::any_of(registry, [&](const Registered& entry) {
    return entry.number == number && entry.handler(*info, context);
  });
  errno = error_number;
  if (dealt_with) return;
  const SignalInterposer* const known = interposer;
  known != nullptr ? known->as_process_code(&act_for_program, *info, context)
                   : act_for_program(*info, context);
}

Registered* find_or_register(int number, SignalHandler handler) {
  Registered* const place = std::ranges::find_if(registry, [&](const Registered& known) {
    return (known.number == number && known.handler == handler) || known.handler == nullptr;
  });
  RECANT_ASSERT(place != registry.end());
  if (place->handler == nullptr) *place = {number, handler};
  return place;
}

}  // namespace

Uninterrupted::Uninterrupted() {
  syscall(SYS_rt_sigprocmask, SIG_BLOCK, &interrupting_signals, &mask_before_, sizeof mask_before_);
}

Uninterrupted::~Uninterrupted() {
  syscall(SYS_rt_sigprocmask, SIG_SETMASK, &mask_before_, nullptr, sizeof mask_before_);
}

void add_signal_handler(int number, SignalHandler handler) { find_or_register(number, handler); }

void add_first_signal_handler(int number, SignalHandler handler) {
  Registered* const place = find_or_register(number, handler);
  std::rotate(registry.data(), place, place + 1);
}

void exempt_own_signals(sigset_t& mask) {
  // These two are not in the registry before the first run, but a handler's mask may be set by then.
  for (const int number : {SIGSEGV, SIGSYS}) sigdelset(&mask, number);
  for (const Registered& entry : registry) {
    if (entry.handler != nullptr) sigdelset(&mask, entry.number);
  }
}

void set_signal_interposer(const SignalInterposer& given) { interposer = &given; }

int exchange_program_action(int number, const Action* wanted, Action* old) {
  const Action copy = wanted != nullptr ? *wanted : Action{};  // No fault may come while the lock is held.
  Action before{};
  if (const ActionsLock lock;
      read_action(number, before) != 0 || (wanted != nullptr && write_action(number, copy) != 0))
    return -1;
  if (old != nullptr) *old = before;
  return 0;
}

void claim_signals(bool claimed) {
  const ActionsLock lock;
  are_claimed = claimed;
  for (int number = 1; number < NSIG; ++number) {
    // Ignoring a signal anew would drop it if it is pending, as would a default action of doing nothing.
    Action action{};
    if (!(is_own(number) || interposer != nullptr) || read_action(number, action) != 0) continue;
    // The mask of a handler must exempt what has come into the registry since it was set.
    const bool is_in_front =
        action.sa_handler == program_actions[static_cast<std::size_t>(number)].sa_handler;
    if (is_own(number) || (action.sa_handler == SIG_DFL && ends_process(number)) ||
        (has_handler(action) && is_in_front))
      write_action(number, action);
  }
}

ThreadSignals::ThreadSignals() {
  void* const memory =
      mmap(nullptr, signal_stack_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  stack_ = {memory, 0, signal_stack_bytes};
  sigaltstack(&stack_, &stack_before_);

  pthread_sigmask(SIG_BLOCK, nullptr, &unblocked_);
  sigset_t own{};
  for (const Registered& entry : registry) {
    if (entry.handler != nullptr) sigaddset(&own, entry.number);
  }
  sigandset(&unblocked_, &unblocked_, &own);
  pthread_sigmask(SIG_UNBLOCK, &unblocked_, nullptr);
}

ThreadSignals::~ThreadSignals() {
  pthread_sigmask(SIG_BLOCK, &unblocked_, nullptr);
  sigaltstack(&stack_before_, nullptr);
  munmap(stack_.ss_sp, stack_.ss_size);
}

}  // namespace recant::runtime

// The runtime needs a few signals for itself, and the program must not notice. So the kernel gets one
// handler, which stands in front: it tries the registry, and then does what the program has asked for.
#pragma once

#include <ucontext.h>

#include <csignal>
#include <cstdint>

namespace recant::runtime {

/// Returns true if it has dealt with the signal. Otherwise the next handler gets it, and at last the program.
using SignalHandler = bool (*)(siginfo_t& info, ucontext_t& context);

/// False for a signal that the interrupted instruction caused.
inline bool was_sent(const siginfo_t& info) { return info.si_code <= 0; }

/// Adds a handler to the registry, unless it is there. Call it before the signal can come. The handler runs
/// with the mask that the thread had, and except for SIGSYS on the thread's signal stack.
void add_signal_handler(int number, SignalHandler handler);
/// The same, in front of the others. Call it between runs.
void add_first_signal_handler(int number, SignalHandler handler);

/// Takes the registry's signals out of `mask`: the kernel ends a process that causes a signal which it
/// blocks.
void exempt_own_signals(sigset_t& mask);

/// The kernel's mask of all signals but SIGSEGV and SIGTRAP, which under the write check any store may cause.
inline constexpr std::uint64_t interrupting_signals = ~(1ULL << (SIGSEGV - 1) | 1ULL << (SIGTRAP - 1));

/// Blocks those on this thread, for code that holds a lock which a handler may want.
class Uninterrupted {
 public:
  Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted();

  /// The return from a handler sets the mask anew.
  void extend_to_end_of_handler() { mask_before_ |= interrupting_signals; }

 private:
  std::uint64_t mask_before_ = 0;
};

/// What a runtime that stands in front of `sigaction` brings.
struct SignalInterposer {
  int (*next_sigaction)(int number, const struct sigaction* wanted, struct sigaction* old);
  void (*as_process_code)(void (*act)(siginfo_t&, ucontext_t&), siginfo_t& info, ucontext_t& context);
};

/// From now on the runtime is in front of all the program's handlers. In a run it also sees every signal that
/// ends the process, and calls `flush_before_exit`.
void set_signal_interposer(const SignalInterposer& interposer);

/// `sigaction`, as the program sees it.
int exchange_program_action(int number, const struct sigaction* wanted, struct sigaction* old);

/// Puts the registry in front for a run, or takes it away.
void claim_signals(bool claimed);

/// Unblocks the registry's signals in this thread, and gives it a signal stack, since an actor's may be full.
class ThreadSignals {
 public:
  ThreadSignals();
  ThreadSignals(const ThreadSignals&) = delete;
  ThreadSignals& operator=(const ThreadSignals&) = delete;
  ~ThreadSignals();

 private:
  stack_t stack_{};
  stack_t stack_before_{};
  sigset_t unblocked_{};
};

}  // namespace recant::runtime

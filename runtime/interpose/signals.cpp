// The program's handlers are process code, whatever they interrupt. And a thread that runs actors cannot
// block the signals that the runtime lives by. base/signals.hpp does the rest.
#include "base/signals.hpp"

#include <cerrno>
#include <csetjmp>
#include <optional>

#include "actor/running.hpp"
#include "interpose/interpose.hpp"
#include "interpose/write_check.hpp"

namespace recant::interpose {

using namespace runtime;

namespace {

using Action = struct sigaction;
using Mask = int(int, const sigset_t*, sigset_t*);

constinit Next<int(int, const Action*, Action*)> next_sigaction("sigaction");
constinit Next<Mask> next_pthread_sigmask("pthread_sigmask");
constinit Next<Mask> next_sigprocmask("sigprocmask");
constinit Next<void(__jmp_buf_tag*, int)> next_siglongjmp("siglongjmp");
constinit Next<void(__jmp_buf_tag*, int)> next_longjmp("longjmp");
constinit Next<void(__jmp_buf_tag*, int)> next_checked_longjmp("__longjmp_chk");

/// The signal may come in the middle of a move between two kinds of code, so the switch is put back as it
/// was.
struct Handling {
  struct Switch {
    ~Switch() { trap_switch() = before; }
    std::uint8_t before = std::exchange(trap_switch(), 0);
  } trap;
  ProgramCode program;
  WriteCheckPause pause;
};

/// The outermost handler that is running on this thread.
constinit thread_local std::optional<Handling>* handling = nullptr;

void as_process_code(void (*act)(siginfo_t&, ucontext_t&), siginfo_t& info, ucontext_t& context) {
  if (handling != nullptr) return act(info, context);
  struct Outermost {
    Outermost() { handling = &scope; }
    ~Outermost() { handling = nullptr; }
    std::optional<Handling> scope{std::in_place};
  } outermost;
  act(info, context);
}

/// A handler may leave by a jump, as to give up a computation after an alarm.
[[noreturn]] void jump(Next<void(__jmp_buf_tag*, int)>& next, __jmp_buf_tag* target, int value) {
  auto* const function = *next;
  if (handling != nullptr) std::exchange(handling, nullptr)->reset();
  function(target, value);
  RECANT_UNREACHABLE();
}

int call_next_sigaction(int number, const Action* wanted, Action* old) {
  return (*next_sigaction)(number, wanted, old);
}

constinit const SignalInterposer signal_interposer{&call_next_sigaction, &as_process_code};

int set_action(int number, const Action* wanted, Action* old) {
  const ProcessCode process;
  prepare_signals();
  return exchange_program_action(number, wanted, old);
}

sighandler_t set_handler(int number, sighandler_t handler, int flags) {
  Action wanted{};
  wanted.sa_handler = handler;
  wanted.sa_flags = flags;
  Action old{};
  return set_action(number, &wanted, &old) == 0 ? old.sa_handler : SIG_ERR;
}

int set_mask(Next<Mask>& next, int how, const sigset_t* mask, sigset_t* old) {
  if (mask == nullptr || how == SIG_UNBLOCK || !runs_fibers()) return (*next)(how, mask, old);
  sigset_t allowed = *mask;
  exempt_own_signals(allowed);
  return (*next)(how, &allowed, old);
}

}  // namespace

void prepare_signals() { set_signal_interposer(signal_interposer); }

extern "C" {

int sigaction(int number, const Action* wanted, Action* old) noexcept {
  return set_action(number, wanted, old);
}
sighandler_t signal(int number, sighandler_t handler) noexcept {
  return set_handler(number, handler, SA_RESTART);
}
sighandler_t __sysv_signal(int number, sighandler_t handler) noexcept {
  return set_handler(number, handler, SA_RESETHAND | SA_NODEFER);
}

int pthread_sigmask(int how, const sigset_t* mask, sigset_t* old) noexcept {
  return set_mask(next_pthread_sigmask, how, mask, old);
}
int sigprocmask(int how, const sigset_t* mask, sigset_t* old) noexcept {
  return set_mask(next_sigprocmask, how, mask, old);
}

// Their names are given this way because a fortified <setjmp.h> renames them.
[[noreturn]] void recant_siglongjmp(__jmp_buf_tag* target, int value) asm("siglongjmp");
[[noreturn]] void recant_longjmp(__jmp_buf_tag* target, int value) asm("longjmp");
[[noreturn]] void recant_checked_longjmp(__jmp_buf_tag* target, int value) asm("__longjmp_chk");
void recant_siglongjmp(__jmp_buf_tag* target, int value) { jump(next_siglongjmp, target, value); }
void recant_longjmp(__jmp_buf_tag* target, int value) { jump(next_longjmp, target, value); }
void recant_checked_longjmp(__jmp_buf_tag* target, int value) { jump(next_checked_longjmp, target, value); }

}  // extern "C"
}  // namespace recant::interpose

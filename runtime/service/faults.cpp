// Finds bugs in actor code, and decides whether each can be contained. bug.hpp does the rest.
//
// An overflow is the recursion's fault, but it strikes in the deepest frame, which is often that of the
// runtime, the allocator or the C library. Those must not be cut short. So the stack is lent its reserve, and
// the overflow strikes again when they return: process code says so by `FiberCode::report_returns`, and any
// other has its return address changed to that of a trap.
#include <recant/rt/thrown.hpp>
#include <recant/service/faults.hpp>

#include <unwind.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "base/sanitizers.hpp"
#include "base/signals.hpp"
#include "recovery/for_services.hpp"
#include "service/bug.hpp"
#include "service/dead_frames.hpp"
#include "service/plain_locks.hpp"

namespace recant::rt {
// NOLINTNEXTLINE(readability-redundant-declaration): a plain program lacks it
[[gnu::weak]] bool register_thrown(const ThrownType& type) noexcept;
}  // namespace recant::rt

#if defined(__x86_64__)

/// An exception that leaves the call reaches the trap as well.
extern "C" [[gnu::used, gnu::visibility("hidden")]] _Unwind_Reason_Code recant_catch_at_trap(
    int /*version*/, _Unwind_Action step) {
  return (step & _UA_SEARCH_PHASE) != 0 ? _URC_HANDLER_FOUND : _URC_INSTALL_CONTEXT;
}

// The unwinder looks at the byte before a return address, and must find the end of the stack there.
asm(R"(
  .pushsection .text
  .cfi_startproc
  .cfi_personality 0x1b, recant_catch_at_trap
  .cfi_undefined rip
  nop
recant_overflow_trap:
  ud2
  .cfi_endproc
  .popsection
)");
extern "C" [[gnu::visibility("hidden")]] const char recant_overflow_trap[];

namespace recant::runtime {
namespace {

/// Wide enough for a member of a large object, or a negative index. No program is loaded that low.
constexpr std::intptr_t near_null = 1 << 20;
constexpr Bug overflow{.cause = "stack overflow", .is_overflow = true};

constinit bool is_containing = false;
constinit thread_local Bug found;

/// It runs over dead frames, whose poison must go before any checked code runs.
[[noreturn]] RECANT_UNCHECKED void recover() {
  const Stack& stack = running_actor()->fiber.stack();
  unpoison(stack.bottom, stack.size());
  const Bug bug = found;  // The actor may move to another thread.
  recover_from(bug);
}

/// The stack pointer before a call of `recover`.
void** fresh_frame(const Actor& actor) { return reinterpret_cast<void**>(actor.fiber.stack().top) - 2; }

[[noreturn]] void recover_at_top(const Actor& actor, const Bug& bug) {
  found = bug;
  asm volatile("movq %0, %%rsp; pushq $0; jmp *%1" : : "r"(fresh_frame(actor)), "r"(&recover) : "memory");
  RECANT_UNREACHABLE();
}

/// While a return address is changed, the true one is kept at the far end of the reserve.
const void*& true_return_address(const Stack& stack) { return *reinterpret_cast<const void**>(stack.bottom); }

struct Verdict {
  const char* obstacle = nullptr;  ///< Null if the bug can be contained now.
  const void** return_address = nullptr;
};

Verdict judge(const Actor& actor, Code code, Bug& bug) {
  if (code == Code::process) return {"it is in the runtime or in process code"};
  if (actor.state.locks_taken > 0) return {"the actor holds a lock"};
  if (const auto* const recovery = RecoveryForServices::of(actor);
      recovery && recovery->has_running_threads())
    return {"a thread that the actor started is still running"};
  const bool can_be_put_off = bug.is_overflow && !actor.fiber.stack().is_in_reserve;
  // The runtime calls a guard, or copies a message, in the middle of its own work.
  if (can_be_put_off && code == Code::selection) return {"the runtime is calling it"};
  const DeadFrames frames = examine_frames(actor.fiber.stack(), bug);
  if (frames.may_hold_lock) return {"the C library may hold a lock", frames.return_address};
  if (can_be_put_off && frames.return_to_culprit != nullptr)
    return {"it may be in the allocator", frames.return_to_culprit};
  return {};
}

void put_off_overflow(Actor& actor, const Verdict& verdict) {
  actor.fiber.lend_reserve();
  actor.code.report_returns(true);
  if (verdict.return_address == nullptr || *verdict.return_address == recant_overflow_trap) return;
  true_return_address(actor.fiber.stack()) = std::exchange(*verdict.return_address, recant_overflow_trap);
}

/// The allocator's lock may be held, so this does not allocate.
void explain(const Bug& bug, const Verdict& verdict) {
  std::array<char, 200> text{};
  std::snprintf(text.data(), text.size(), "this %s cannot be contained: %s", bug.cause, verdict.obstacle);
  report(text.data());
}

/// For a bug that a call has found, and no signal. Returns if it cannot be contained now.
void contain(Bug bug) {
  Actor* const actor = is_containing ? running_actor() : nullptr;
  if (actor == nullptr) return;
  const Code code = actor->code.get();
  Verdict verdict;
  {
    const ProcessCode process(actor);
    verdict = judge(*actor, code, bug);
    if (verdict.obstacle == nullptr) recover_at_top(*actor, bug);
    if (!bug.is_overflow) explain(bug, verdict);
  }
  if (bug.is_overflow) put_off_overflow(*actor, verdict);
}

void on_return_to_actor() noexcept {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->fiber.stack().contains(__builtin_frame_address(0))) return;
  actor->code.report_returns(false);
  if (actor->fiber.stack().is_in_reserve) contain(overflow);  // Otherwise a rollback has undone it.
}

/// The kernel says no more than this if it finds no room on the stack for another signal.
bool is_lost_signal(const siginfo_t& info, const greg_t* registers, const Stack& stack) {
  return info.si_signo == SIGSEGV && info.si_code == SI_KERNEL &&
         registers[REG_RSP] - reinterpret_cast<greg_t>(stack.bottom) < greg_t{Stack::guard_page_bytes};
}

/// May change `registers`, so that the unwinder can start from them. The cause is null for any other signal.
Bug identify(const siginfo_t& info, greg_t* registers, const Stack& stack) {
  if (info.si_signo == SIGFPE)
    return {info.si_code == FPE_INTDIV ? "division by zero" : "floating-point trap"};
  if (info.si_signo == SIGTRAP) return {info.si_code == SI_KERNEL ? "trap" : nullptr};
  if (info.si_signo == SIGILL) {
    if (registers[REG_RIP] != reinterpret_cast<greg_t>(recant_overflow_trap)) return {"trap"};
    if (stack.is_in_reserve && true_return_address(stack) != nullptr)
      registers[REG_RIP] = reinterpret_cast<greg_t>(true_return_address(stack));
    return overflow;
  }
  if (stack.guard_page_contains(info.si_addr) || is_lost_signal(info, registers, stack)) return overflow;
  const auto address = reinterpret_cast<std::intptr_t>(info.si_addr);
  if (info.si_code != SEGV_MAPERR || address <= -near_null || address >= near_null) return {};
  if (address != registers[REG_RIP]) return {"access through a null pointer"};
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  registers[REG_RIP] = *reinterpret_cast<const greg_t*>(registers[REG_RSP]) - 1;
  registers[REG_RSP] += sizeof(void*);
  return {"call through a null pointer"};
}

/// If the lost signal stood for a trapped system call, the kernel has skipped that call.
void repeat_trapped_call(greg_t* registers) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  if (std::memcmp(reinterpret_cast<const char*>(registers[REG_RIP]) - 2, "\x0f\x05", 2) == 0)
    registers[REG_RIP] -= 2;
}

bool on_fault(siginfo_t& info, ucontext_t& context) {
  Actor* const actor = running_actor();
  if (actor == nullptr || was_sent(info)) return false;
  const Stack& stack = actor->fiber.stack();
  const mcontext_t original = context.uc_mcontext;
  greg_t* const registers = context.uc_mcontext.gregs;
  Bug bug = identify(info, registers, stack);
  if (bug.cause == nullptr) return false;

  const Code code = actor->code.get();
  const bool traps_calls = trap_switch() != 0;
  ProcessCode process(actor);
  const Verdict verdict = judge(*actor, code, bug);
  if (verdict.obstacle == nullptr) {
    // Returning from the handler, and not jumping out, leaves the mask and the signal stack as they were.
    constexpr greg_t direction_flag = 0x400;
    found = bug;
    void** const return_address = fresh_frame(*actor) - 1;
    unpoison(return_address, sizeof(void*));
    *return_address = nullptr;
    registers[REG_RSP] = reinterpret_cast<greg_t>(return_address);
    registers[REG_RIP] = reinterpret_cast<greg_t>(&recover);
    registers[REG_EFL] &= ~direction_flag;
    context.uc_mcontext.fpregs->swd = context.uc_mcontext.fpregs->ftw = 0;  // Empties the x87 stack.
    process.return_to(Code::process);
    return true;
  }
  // The reserve can be lent once, but the trap may come while the actor still holds a lock.
  if (bug.is_overflow && (info.si_signo == SIGILL) == stack.is_in_reserve) {
    if (traps_calls && is_lost_signal(info, registers, stack)) repeat_trapped_call(registers);
    put_off_overflow(*actor, verdict);
    return true;
  }
  explain(bug, verdict);
  context.uc_mcontext = original;
  return false;
}

void start_containing() {
  if (!find_calls_without_locks())
    throw std::runtime_error("recant: contain_faults needs a program that is linked dynamically");
  if (!is_instrumented()) count_plain_locks();
  StackPool::keep_reserves();
  FiberCode::on_return = &on_return_to_actor;
  for (const int number : {SIGSEGV, SIGFPE, SIGILL, SIGTRAP}) add_first_signal_handler(number, &on_fault);
  is_containing = true;
}

}  // namespace
}  // namespace recant::runtime

#else

namespace recant::runtime {
namespace {

void contain(const Bug& /*bug*/) {}
void start_containing() { throw std::runtime_error("recant: contain_faults needs an x86-64 processor"); }

}  // namespace
}  // namespace recant::runtime

#endif

namespace recant::detail {

void contain_faults() {
  if (runtime::current_node() != nullptr)
    throw std::logic_error("recant: contain_faults was called during a run; call it before run()");
  runtime::start_containing();
  if (runtime::is_instrumented()) rt::carry<Fault>();
}

// If the bug cannot be contained, these say what the libraries' own functions would.

void fail_assertion(const char* condition, const char* file, unsigned line, const char* function) noexcept {
  runtime::contain({"failed assertion", condition, {file, static_cast<int>(line)}});
  std::fprintf(stderr, "%s: %s:%u: %s: Assertion `%s' failed.\n", program_invocation_short_name, file, line,
               function, condition);
  std::abort();
}

void fail_library_check(const char* condition, const char* file, int line, const char* function) noexcept {
  runtime::contain({"failed check of the C++ library", condition});
  std::fprintf(stderr, "%s:%d: %s: Assertion '%s' failed.\n", file, line, function, condition);
  std::abort();
}

}  // namespace recant::detail

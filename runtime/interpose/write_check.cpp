#include "interpose/write_check.hpp"

#include <dlfcn.h>
#include <sys/mman.h>

#include <array>
#include <atomic>
#include <iostream>
#include <stdexcept>
#include <string_view>

#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "actor/running.hpp"
#include "base/symbols.hpp"
#include "base/toolchain.hpp"
#include "image/program_memory.hpp"
#include "image/tracked_chunk.hpp"

namespace recant::interpose {

using namespace runtime;

#if defined(__x86_64__)

namespace {

constexpr greg_t trap_flag = 0x100;

/// It fills a page of its own, which is never protected.
struct alignas(4096) WriteCheck {
  explicit WriteCheck(image::Bytes callers_stack) : memory(callers_stack) {}

  void lock() {
    while (is_busy.test_and_set(std::memory_order_acquire)) __builtin_ia32_pause();
  }
  void unlock() { is_busy.clear(std::memory_order_release); }

  std::atomic_flag is_busy;  ///< Held while the protection changes, and throughout a step.
  unsigned actors = 0;       ///< Running under the check. A spare worker can make it more than one.
  image::ProgramMemory memory;
};

constinit WriteCheck* write_check = nullptr;

constinit thread_local bool is_trapping = false;
/// The pages that are open for this thread's step. One instruction can write to two.
constinit thread_local std::array<void*, 2> open_pages{};
constinit thread_local std::uint8_t switch_before_step = 0;
constinit thread_local unsigned long mask_before_step = 0;

/// The signals that are blocked when the handler has returned.
unsigned long& mask_in(ucontext_t& context) { return context.uc_sigmask.__val[0]; }

void trap_writes(bool on) {
  if (is_trapping == on) return;
  const Uninterrupted uninterrupted;
  is_trapping = on;
  const std::scoped_lock lock(*write_check);
  if (on ? write_check->actors++ > 0 : --write_check->actors > 0) return;
  if (on) write_check->memory.update();
  write_check->memory.set_writable(!on);
}

/// These are the process's, but the runtime or the toolchain answers for them.
bool is_excused(const void* address, const void* instruction) {
  const auto is_in = [&](const auto& stream) { return address >= &stream && address < &stream + 1; };
  if (is_in(std::cout) || is_in(std::cerr) || is_in(std::clog) || is_in(std::wcout) || is_in(std::wcerr) ||
      is_in(std::wclog))
    return true;
  const Library library = library_at(instruction);
  Dl_info function{};
  const bool has_name =
      library == Library::support && dladdr(instruction, &function) != 0 && function.dli_sname != nullptr;
  return library == Library::loader ||
         (has_name && std::string_view(function.dli_sname).starts_with("_ZNSt6locale"));
}

/// It stands in for the instruction that wrote, and has no caller to unwind to.
[[noreturn]] void fail_for_write() { fail({}, "it wrote to memory of the process while it was not final"); }

void refuse_write(Actor& actor, const void* address, ucontext_t& context) {
  greg_t* const registers = context.uc_mcontext.gregs;
  {
    // An actor that depends on another's checkpoint might never be final, so this is reported now.
    const ProcessCode process(&actor);
    const auto* const instruction = reinterpret_cast<const void*>(registers[REG_RIP]);
    const std::string global = symbol_at(address);
    const std::string line = users_line(instruction);
    actor.node->failures().add_of_process(
        "the write check",
        (line.empty()
             ? "after" + at(actor.state.wait.site).substr(3) + ", in '" + symbol_at(instruction) + "'"
             : line) +
            ": " + describe(actor) + " writes to " +
            (global.empty() ? "memory of the process" : "the global '" + global + "'") +
            " while it is not final, and a rollback cannot undo that; do this in outside() or on_commit()");
  }
  constexpr greg_t red_zone = 128;
  registers[REG_RSP] = ((registers[REG_RSP] - red_zone) & -16) - 8;
  *reinterpret_cast<void**>(registers[REG_RSP]) = nullptr;
  registers[REG_RIP] = reinterpret_cast<greg_t>(&fail_for_write);
}

enum class Verdict : std::uint8_t { other_cause, goes_on, wrong };

/// Begins a step, if the write needs one. System calls must not be trapped meanwhile.
Verdict judge(const siginfo_t& fault, ucontext_t& context) {
  Uninterrupted uninterrupted;
  const bool is_stepping = open_pages[0] != nullptr;
  if (!is_stepping) write_check->lock();
  const bool is_ours = write_check->memory.is_on_its_pages(fault.si_addr);
  const auto* const instruction = reinterpret_cast<const void*>(context.uc_mcontext.gregs[REG_RIP]);
  const bool is_wrong = !is_stepping && is_trapping && write_check->memory.contains(fault.si_addr) &&
                        !is_excused(fault.si_addr, instruction);
  if (!is_stepping && (!is_ours || is_wrong || write_check->actors == 0)) {
    write_check->unlock();
    return is_wrong ? Verdict::wrong : is_ours ? Verdict::goes_on : Verdict::other_cause;
  }
  if (!is_ours) return Verdict::other_cause;
  void* const page = static_cast<std::byte*>(fault.si_addr) -
                     reinterpret_cast<std::uintptr_t>(fault.si_addr) % image::page_size();
  uninterrupted.extend_to_end_of_handler();
  if (!is_stepping) mask_before_step = std::exchange(mask_in(context), interrupting_signals);
  open_pages[is_stepping ? 1 : 0] = page;
  mprotect(page, image::page_size(), PROT_READ | PROT_WRITE);
  context.uc_mcontext.gregs[REG_EFL] |= trap_flag;
  return Verdict::goes_on;
}

bool on_fault(siginfo_t& fault, ucontext_t& context) {
  if (write_check == nullptr || fault.si_code != SEGV_ACCERR) return false;
  if (open_pages[0] != nullptr) return judge(fault, context) != Verdict::other_cause;
  switch_before_step = std::exchange(trap_switch(), 0);
  const Verdict verdict = judge(fault, context);
  if (open_pages[0] == nullptr) trap_switch() = switch_before_step;
  if (verdict == Verdict::wrong) refuse_write(*running_actor(), fault.si_addr, context);
  return verdict != Verdict::other_cause;
}

bool on_step(siginfo_t& /*trap*/, ucontext_t& context) {
  if (open_pages[0] == nullptr) return false;
  for (void* const page : std::exchange(open_pages, {})) {
    if (page != nullptr) mprotect(page, image::page_size(), PROT_READ);
  }
  write_check->unlock();
  trap_switch() = switch_before_step;
  mask_in(context) = mask_before_step;
  context.uc_mcontext.gregs[REG_EFL] &= ~trap_flag;
  return true;
}

}  // namespace

WriteCheckPause::WriteCheckPause() : was_trapping_(is_trapping) { trap_writes(false); }
WriteCheckPause::~WriteCheckPause() { trap_writes(was_trapping_); }

void prepare_write_check(image::Bytes callers_stack) {
  delete write_check;
  write_check = new WriteCheck(callers_stack);
  FiberCode::trap_writes = &trap_writes;
  add_signal_handler(SIGSEGV, &on_fault);
  add_signal_handler(SIGTRAP, &on_step);
}

#else

WriteCheckPause::WriteCheckPause() : was_trapping_(false) {}
WriteCheckPause::~WriteCheckPause() = default;

void prepare_write_check(image::Bytes /*callers_stack*/) {
  throw std::runtime_error("RECANT_CHECK needs an x86-64 processor");
}

#endif

}  // namespace recant::interpose

#include "interpose/system_calls.hpp"

#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <optional>

#include "actor/running.hpp"
#include "base/sanitizers.hpp"
#include "base/system_call_kinds.hpp"
#include "base/toolchain.hpp"
#include "effects/effects.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {

using namespace runtime;

bool is_private_file(std::FILE* file) {
  const ProcessCode process;
  Actor* const actor = process.caller();
  if (actor == nullptr || !actor->recovery_if_any) return false;
  const int descriptor = fileno_unlocked(file);
  // A memory stream writes through pointers of its own. That of open_memstream is a loan, and in no list.
  if (descriptor < 0) return image::is_chunk_memory(file) && file->_chain == nullptr;
  return std::ranges::count(ActorRecovery::of(*actor).memory().private_files(), descriptor) > 0;
}

#if defined(__x86_64__)

namespace {

using Kind = SystemCall::Kind;

// Newer than some C libraries' headers.
constexpr int set_user_dispatch = 59;
constexpr int dispatched = 2;

constexpr greg_t instruction_bytes = 2;

/// Returns minus the error, as the kernel does.
long make(const SystemCall& call) {
  const ProgramCode program;  // It may block.
  const auto& [a, b, c, d, e, f] = call.arguments;
  const long result = syscall(call.number, a, b, c, d, e, f);
  return result == -1 ? -errno : result;
}

/// Reading a pipe or a terminal takes input away from others.
bool can_be_read_again(int descriptor) {
  constexpr unsigned memory_devices = 1;  // Such as /dev/urandom.
  struct stat status{};
  return fstat(descriptor, &status) == 0 && !S_ISFIFO(status.st_mode) &&
         (!S_ISCHR(status.st_mode) || major(status.st_rdev) == memory_devices);
}

std::optional<long> hold_write(const SystemCall& call) {
  const iovec whole{call.pointer<char>(1), static_cast<std::size_t>(call.arguments[2])};
  long written = 0;
  for (const iovec& part : call.number == SYS_write
                               ? std::span(&whole, 1)
                               : std::span(call.pointer<const iovec>(1), whole.iov_len)) {
    if (!hold_output(call.descriptor(), {static_cast<const char*>(part.iov_base), part.iov_len}))
      return std::nullopt;
    written += static_cast<long>(part.iov_len);
  }
  return written;
}

/// The return from the handler sets the mask from `context`.
long set_mask(const SystemCall& call, ucontext_t& context) {
  const long result = make(call);
  const ProcessCode process;
  syscall(SYS_rt_sigprocmask, SIG_BLOCK, nullptr, &context.uc_sigmask, sizeof(std::uint64_t));
  exempt_own_signals(context.uc_sigmask);
  return result;
}

/// Makes a call for an actor that is not final. Returns nothing if it has to wait.
std::optional<long> make_without_effect(ActorMemory& memory, const SystemCall& call, ucontext_t& context) {
  std::vector<int>& files = memory.private_files();
  const Kind kind = (ProcessCode(), call.kind(files));
  if (kind == Kind::effect) return std::nullopt;
  if (kind == Kind::writes) return hold_write(call);
  if (kind == Kind::asks_name_cache) return -ENOENT;

  const auto is_in_heap = [&](long word) { return memory.heap().contains(reinterpret_cast<void*>(word)); };
  const bool may_write_heap = call.number == SYS_readv || std::ranges::any_of(call.arguments, is_in_heap);
  if (const ProcessCode process; may_write_heap) memory.open();
  if (kind == Kind::sets_mask) return set_mask(call, context);
  if (const ProcessCode process; kind == Kind::ends_process) flush_before_exit();

  const long result = make(call);
  const ProcessCode process;
  if (kind == Kind::closes_private) std::erase(files, call.descriptor());
  if (kind == Kind::opens_private && result >= 0 && can_be_read_again(static_cast<int>(result)))
    files.push_back(static_cast<int>(result));
  return result;
}

/// After a wait the actor may be on another thread, and the return must not give that the first one's
/// settings.
void describe_this_thread(ucontext_t& context) {
  const ProcessCode process;
  syscall(SYS_sigaltstack, nullptr, &context.uc_stack);
  syscall(SYS_rt_sigprocmask, SIG_BLOCK, nullptr, &context.uc_sigmask, sizeof(std::uint64_t));
}

/// A sanitizer goes round the C library, except for the pipe to which it writes memory to see if that is
/// mapped.
bool is_a_sanitizers(const SystemCall& call, const void* instruction) {
  return under_any_sanitizer() && (!is_c_library(instruction) || call.number == SYS_pipe2);
}

bool on_system_call(siginfo_t& info, ucontext_t& context) {
  if (info.si_code != dispatched) return false;
  greg_t* const registers = context.uc_mcontext.gregs;
  const SystemCall call{info.si_syscall,
                        {registers[REG_RDI], registers[REG_RSI], registers[REG_RDX], registers[REG_R10],
                         registers[REG_R8], registers[REG_R9]}};
  Actor* const actor = running_actor();
  const bool is_sanitizers = is_a_sanitizers(call, info.si_call_addr);
  if (is_sanitizers && (call.number == SYS_pipe2 || call.number == SYS_write || call.number == SYS_close)) {
    registers[REG_RAX] = make(call);
    return true;
  }
  if (actor == nullptr || !actor->in_actor_code() || is_sanitizers) {
    trap_switch() = 0;  // Until the actor next calls the runtime.
  } else if (ActorMemory& memory = ActorRecovery::of(*actor).memory(); actor->is_final()) {
    const ProcessCode process(actor);
    memory.open();
  } else if (const auto result = make_without_effect(memory, call, context)) {
    registers[REG_RAX] = *result;
    return true;
  } else {
    settle(*actor, actor->library_call, "a call on a file, a socket or the process, in compiled code,");
    describe_this_thread(context);
  }
  // The call is made again, and is not trapped now.
  registers[REG_RAX] = call.number;
  registers[REG_RIP] -= instruction_bytes;
  return true;
}

/// The C library's code that returns from a signal handler. Its call must never be trapped.
std::uintptr_t signal_return() {
  struct {
    void* handler;
    unsigned long flags;
    std::uintptr_t restorer;
    std::uint64_t mask;
  } action{};
  syscall(SYS_rt_sigaction, SIGSYS, nullptr, &action, sizeof action.mask);
  return action.restorer;
}

/// Valgrind makes its own calls on the program's threads.
bool under_valgrind() {
  const char* const preloaded = std::getenv("LD_PRELOAD");
  return preloaded != nullptr && std::strstr(preloaded, "vgpreload") != nullptr;
}

}  // namespace

void prepare_system_calls() { add_signal_handler(SIGSYS, &on_system_call); }

void dispatch_system_calls(bool on) {
  constexpr std::uintptr_t signal_return_bytes = 16;
  // ThreadSanitizer makes calls in front of each signal handler, where SIGSYS is blocked and so is fatal.
  if (under_valgrind() || under_tsan()) return;
  if (!on) {
    prctl(set_user_dispatch, 0, 0, 0, 0);
  } else if (prctl(set_user_dispatch, 1, signal_return(), signal_return_bytes, &trap_switch()) == 0) {
    image::Images::may_track_small_heaps = true;
  }
}

#else

void prepare_system_calls() {}
void dispatch_system_calls(bool /*on*/) {}

#endif

}  // namespace recant::interpose

#include "scheduler/blocking.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>

#include "actor/running.hpp"
#include "base/signals.hpp"

extern "C" std::FILE* _IO_list_all;

namespace recant::runtime {
namespace {

/// Its address marks the runtime's own signal.
constinit char drop_request = 0;

/// Tells a thread that sleeps from one that waits for a core. Without /proc all count as asleep.
bool is_runnable(pid_t thread) {
  std::array<char, 128> text{};
  std::snprintf(text.data(), text.size(), "/proc/self/task/%d/stat", thread);
  const int file = open(text.data(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  const ssize_t size = read(file, text.data(), text.size());
  close(file);
  const std::string_view status(text.data(), size > 0 ? static_cast<std::size_t>(size) : 0);
  const std::size_t name_end = status.rfind(')');
  return name_end != std::string_view::npos && status.substr(name_end).starts_with(") R");
}

bool was_in_system_call([[maybe_unused]] const ucontext_t& context) {
#if defined(__x86_64__)
  // The kernel has either set the call up to be made again, or ended it.
  const greg_t* const registers = context.uc_mcontext.gregs;
  const auto* const next = reinterpret_cast<const unsigned char*>(registers[REG_RIP]);
  const unsigned char* const instruction = registers[REG_RAX] == -EINTR ? next - 2 : next;
  return under_tsan() || (instruction[0] == 0x0f && instruction[1] == 0x05);
#else
  return true;
#endif
}

/// A read of stdio blocks with the lock of its file held, and `exit` would wait for that.
void release_file_locks() {
  struct FileLock {
    int word;
    int depth;
    pthread_t owner;
  };
  for (std::FILE* file = _IO_list_all; file != nullptr; file = file->_chain) {
    const auto* const lock = static_cast<const FileLock*>(file->_lock);
    while (lock != nullptr && lock->owner == pthread_self()) funlockfile(file);
  }
}

bool on_drop_request(siginfo_t& info, ucontext_t& context) {
  if (info.si_code != SI_QUEUE || info.si_value.sival_ptr != &drop_request) return false;
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->fiber.stack().contains(&context) || !was_in_system_call(context))
    return true;
  if (!actor->in_actor_code() && thread_code() != ThreadCode::program) return true;
  actor->code.move_to(Code::process);
  exchange_thread_code(ThreadCode::runtime);
  release_file_locks();
  actor->state.wait.kind = Wait::Kind::dropped;
  for (;;) suspend(*actor, Suspension::waits);
}

}  // namespace

ThreadProbe::ThreadProbe() : id_(gettid()) { pthread_getcpuclockid(thread_, &clock_); }

bool ThreadProbe::is_blocked(Instant now) {
  timespec time{};
  clock_gettime(clock_, &time);
  const Instant processor_time = std::chrono::seconds(time.tv_sec) + Instant(time.tv_nsec);
  const Instant has_run = processor_time - std::exchange(processor_time_, processor_time);
  return 2 * has_run < now - std::exchange(asked_, now) && !is_runnable(id_);
}

void ThreadProbe::drop_actor() const { pthread_sigqueue(thread_, SIGSYS, {.sival_ptr = &drop_request}); }

void prepare_to_drop_actors() { add_signal_handler(SIGSYS, &on_drop_request); }

}  // namespace recant::runtime

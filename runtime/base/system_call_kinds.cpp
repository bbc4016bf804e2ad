// Which system calls an actor may make while it is not final. A call that is missing here counts as an
// effect, so the list can be too careful, but never wrong.
#include "base/system_call_kinds.hpp"

#if defined(__x86_64__)

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <string_view>

namespace recant::runtime {
namespace {

using Kind = SystemCall::Kind;

constexpr std::array queries{SYS_getpid,
                             SYS_gettid,
                             SYS_getppid,
                             SYS_getuid,
                             SYS_geteuid,
                             SYS_getgid,
                             SYS_getegid,
                             SYS_getresuid,
                             SYS_getresgid,
                             SYS_getgroups,
                             SYS_getpgrp,
                             SYS_getpgid,
                             SYS_getsid,
                             SYS_getcwd,
                             SYS_getcpu,
                             SYS_getpriority,
                             SYS_getrlimit,
                             SYS_getrusage,
                             SYS_getrandom,
                             SYS_getitimer,
                             SYS_clock_gettime,
                             SYS_clock_getres,
                             SYS_gettimeofday,
                             SYS_time,
                             SYS_times,
                             SYS_uname,
                             SYS_sysinfo,
                             SYS_mincore,
                             SYS_sched_getaffinity,
                             SYS_sched_getparam,
                             SYS_sched_getscheduler,
                             SYS_sched_get_priority_min,
                             SYS_sched_get_priority_max,
                             SYS_get_mempolicy,
                             SYS_rt_sigpending,
                             SYS_stat,
                             SYS_lstat,
                             SYS_fstat,
                             SYS_newfstatat,
                             SYS_statx,
                             SYS_statfs,
                             SYS_fstatfs,
                             SYS_access,
                             SYS_faccessat,
                             SYS_faccessat2,
                             SYS_readlink,
                             SYS_readlinkat,
                             SYS_pread64,
                             SYS_getsockname,
                             SYS_getpeername};
constexpr std::array waits{SYS_futex, SYS_nanosleep, SYS_clock_nanosleep, SYS_sched_yield, SYS_membarrier};
constexpr std::array on_memory{SYS_brk,     SYS_munmap, SYS_mremap, SYS_mprotect,
                               SYS_madvise, SYS_mlock,  SYS_mlock2, SYS_munlock};
constexpr std::array reads{SYS_read, SYS_readv, SYS_lseek, SYS_getdents64, SYS_fadvise64, SYS_fcntl};

bool is_in(const auto& numbers, long number) { return std::ranges::count(numbers, number) > 0; }

Kind harmless_if(bool condition) { return condition ? Kind::harmless : Kind::effect; }

Kind opening(long flags) {
  return (flags & O_ACCMODE) == O_RDONLY && (flags & (O_CREAT | O_TRUNC)) == 0 ? Kind::opens_private
                                                                               : Kind::effect;
}

bool is_name_cache(const sockaddr_un* address, std::size_t size) {
  return size == sizeof *address && address->sun_family == AF_UNIX &&
         std::string_view(address->sun_path).ends_with("/nscd/socket");
}

}  // namespace

Kind SystemCall::kind(std::span<const int> private_files) const {
  const bool is_private = is_in(private_files, descriptor());
  if (is_in(queries, number) || is_in(waits, number) || is_in(on_memory, number)) return Kind::harmless;
  if (is_private && is_in(reads, number)) return Kind::harmless;
  switch (number) {
    case SYS_open:
      return opening(arguments[1]);
    case SYS_openat:
      return opening(arguments[2]);
    case SYS_socket:
      return arguments[0] == AF_UNIX ? Kind::opens_private : Kind::effect;
    case SYS_connect:
      return is_private && is_name_cache(pointer<sockaddr_un>(1), arguments[2]) ? Kind::asks_name_cache
                                                                                : Kind::effect;
    case SYS_close:
      return is_private ? Kind::closes_private : Kind::effect;
    case SYS_write:
    case SYS_writev:
      return Kind::writes;
    case SYS_mmap:
      return harmless_if((arguments[3] & MAP_SHARED) == 0 || (arguments[2] & PROT_WRITE) == 0);
    case SYS_ioctl:
      return harmless_if(arguments[1] == TCGETS || arguments[1] == TIOCGWINSZ);
    case SYS_fcntl:
      return harmless_if(arguments[1] == F_GETFD || arguments[1] == F_GETFL);
    case SYS_prlimit64:
      return harmless_if(arguments[2] == 0);
    case SYS_rt_sigaction:
      return harmless_if(arguments[1] == 0);
    case SYS_sigaltstack:
      return harmless_if(arguments[0] == 0);
    case SYS_rt_sigprocmask:
      return Kind::sets_mask;
    case SYS_tgkill:  // As in abort().
      return harmless_if(arguments[1] == gettid());
    case SYS_exit_group:
      return Kind::ends_process;
    default:
      return Kind::effect;
  }
}

}  // namespace recant::runtime

#endif

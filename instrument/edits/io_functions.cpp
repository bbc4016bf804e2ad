#include "edits/io_functions.hpp"

#include <clang/AST/DeclCXX.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>

namespace recant::instrument {
namespace {

using namespace clang;

llvm::StringSet<> words_of(StringRef text) {
  SmallVector<StringRef, 0> words;
  llvm::SplitString(text, words);
  llvm::StringSet<> set;
  for (const StringRef word : words) set.insert(word);
  return set;
}

constexpr StringRef input_functions = R"(
  getchar getchar_unlocked gets getwchar getwchar_unlocked scanf vscanf wscanf vwscanf getpass readline
)";

// The 64-bit twins, such as open64, are found under these names too.
constexpr StringRef file_functions = R"(
  fopen freopen fdopen fcloseall tmpfile tmpnam tempnam remove rename renameat renameat2 popen pclose
  open openat creat close close_range closefrom read write pread pwrite readv writev preadv pwritev preadv2
  pwritev2 dprintf vdprintf lseek dup dup2 dup3 pipe pipe2 fcntl ioctl flock lockf sync syncfs fsync fdatasync
  truncate ftruncate fallocate posix_fallocate sendfile splice tee vmsplice copy_file_range msync
  stat lstat fstat fstatat statx statfs fstatfs statvfs fstatvfs access faccessat euidaccess realpath
  canonicalize_file_name readlink readlinkat link linkat symlink symlinkat unlink unlinkat mkdir mkdirat rmdir
  mkfifo mkfifoat mknod mknodat mkstemp mkstemps mkostemp mkostemps mkdtemp memfd_create chmod fchmod fchmodat
  chown fchown lchown fchownat utime utimes futimes futimens utimensat umask chdir fchdir chroot mount umount
  umount2 opendir fdopendir readdir readdir_r rewinddir seekdir closedir scandir glob ftw nftw
  getxattr lgetxattr fgetxattr setxattr lsetxattr fsetxattr listxattr removexattr inotify_init inotify_init1
  inotify_add_watch inotify_rm_watch aio_read aio_write aio_fsync aio_cancel lio_listio tcsetattr tcflush
  tcdrain openlog syslog vsyslog closelog
)";

constexpr StringRef socket_functions = R"(
  socket socketpair bind listen accept accept4 connect shutdown send sendto sendmsg sendmmsg recv recvfrom
  recvmsg recvmmsg getsockopt setsockopt getaddrinfo getnameinfo gethostbyname gethostbyname_r gethostbyaddr
  poll ppoll select pselect epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd eventfd_read
  eventfd_write timerfd_create timerfd_settime signalfd mq_open mq_close mq_unlink mq_send mq_timedsend
  mq_receive mq_timedreceive shm_open shm_unlink shmget shmat shmdt shmctl msgget msgsnd msgrcv msgctl semget
  semop semctl sem_open sem_close sem_unlink
)";

// Not vfork, whose child must call nothing else, nor the ways to end the process, which never fail an actor.
constexpr StringRef process_functions = R"(
  atexit at_quick_exit on_exit system fork daemon execl execle execlp execv execve
  execvp execvpe fexecve posix_spawn posix_spawnp wait waitpid waitid wait3 wait4 kill killpg raise signal
  sigaction sigprocmask sigqueue sigaltstack alarm ualarm setitimer timer_create timer_settime timer_delete
  setenv unsetenv putenv clearenv setsid setpgid setuid seteuid setgid setegid setrlimit prlimit setpriority
  nice prctl settimeofday clock_settime sethostname dlopen dlclose
)";

constexpr StringRef filesystem_functions = R"(
  absolute canonical weakly_canonical relative proximate copy copy_file copy_symlink create_directory
  create_directories create_hard_link create_symlink create_directory_symlink current_path exists equivalent
  file_size hard_link_count last_write_time permissions read_symlink remove remove_all rename resize_file space
  status symlink_status temp_directory_path is_block_file is_character_file is_directory is_empty is_fifo
  is_other is_regular_file is_socket is_symlink refresh increment
)";

Io io_of_c_function(StringRef name) {
  static const llvm::StringSet<> input = words_of(input_functions);
  static const llvm::StringSet<> other =
      words_of((file_functions + socket_functions + process_functions).str());
  name.consume_back("64");
  if (input.contains(name)) return Io::input;
  return other.contains(name) ? Io::other : Io::none;
}

/// Of the standard library or of Boost.
bool is_in_filesystem(const Decl& decl) {
  const DeclContext* context = decl.getDeclContext()->getEnclosingNamespaceContext();
  while (context->isInlineNamespace()) context = context->getParent();
  const auto* space = dyn_cast<NamespaceDecl>(context);
  return space != nullptr && space->getName() == "filesystem";
}

bool uses_filesystem(const FunctionDecl& function) {
  static const llvm::StringSet<> names = words_of(filesystem_functions);
  const auto first_is = [&](StringRef name) {
    const auto* record =
        function.param_empty()
            ? nullptr
            : function.getParamDecl(0)->getType().getNonReferenceType()->getAsCXXRecordDecl();
    return record != nullptr && record->getName() == name;
  };
  const bool has_name = function.getIdentifier() != nullptr && names.contains(function.getName());
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  if (method == nullptr) return has_name && !first_is("file_status");
  if (!method->getParent()->getName().contains("directory_")) return false;
  return has_name || function.getOverloadedOperator() == OO_PlusPlus ||
         (isa<CXXConstructorDecl>(method) && first_is("path"));
}

}  // namespace

Io io_of(const FunctionDecl& function) {
  if (is_in_filesystem(function)) return uses_filesystem(function) ? Io::other : Io::none;
  return function.isExternC() && function.getIdentifier() ? io_of_c_function(function.getName()) : Io::none;
}

}  // namespace recant::instrument

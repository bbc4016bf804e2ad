// The calls that end the process with a status. The C library's own calls of `exit` do not come here, so
// `err` and its kin are replaced too.
#include <err.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdlib>

#include "effects/exiting.hpp"
#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

using runtime::Exit;

constinit Next<void(int)> real_exit("exit");
constinit Next<void(int)> real_quick_exit("quick_exit");
constinit Next<void(int)> real_exit_at_once("_exit");

[[noreturn]] void leave_by(Next<void(int)>& real, Exit kind, int status) {
  runtime::before_exit(kind);
  (*real)(status);
  std::abort();
}

}  // namespace

extern "C" {

void exit(int status) noexcept { leave_by(real_exit, Exit::with_handlers, status); }
void quick_exit(int status) noexcept { leave_by(real_quick_exit, Exit::with_handlers, status); }
void _exit(int status) { leave_by(real_exit_at_once, Exit::at_once, status); }
void _Exit(int status) noexcept { leave_by(real_exit_at_once, Exit::at_once, status); }

// These are weak, because programs have their own functions and variables of such names.

[[gnu::weak]] void verr(int status, const char* format, std::va_list arguments) {
  vwarn(format, arguments);
  exit(status);
}

[[gnu::weak]] void verrx(int status, const char* format, std::va_list arguments) {
  vwarnx(format, arguments);
  exit(status);
}

[[gnu::weak]] void err(int status, const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  vwarn(format, arguments);
  va_end(arguments);
  exit(status);
}

[[gnu::weak]] void errx(int status, const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  vwarnx(format, arguments);
  va_end(arguments);
  exit(status);
}

}  // extern "C"
}  // namespace recant::interpose

// The symbol that makes a program an instrumented one.
#include "interpose/interpose.hpp"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

#include "interpose/system_calls.hpp"
#include "interpose/threads.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {
namespace {

/// Throws std::runtime_error unless the libraries' own calls reach the replacements.
void verify() {
  for (const char* const symbol : {"malloc", "_Znwm", "__cxa_guard_acquire", "_ZNSt13runtime_errorC2ERKS_"}) {
    if (object_holding(dlsym(RTLD_DEFAULT, symbol)) == object_holding(reinterpret_cast<void*>(&verify)))
      continue;
    throw std::runtime_error(std::string("the standard library does not use Recant's ") + symbol +
                             ", so actors could not be rolled back. Link the executable itself with "
                             "recant_instrument() or recant-c++, and do not hide its symbols");
  }
}

void prepare() {
  verify();
  runtime::prepare_recovery();
  prepare_signals();
  prepare_fork();
  prepare_system_calls();
}

void enter_thread() {
  add_thread_roots();
  dispatch_system_calls(true);
}

void leave_thread() {
  dispatch_system_calls(false);
  remove_thread_roots();
}

}  // namespace

const void* object_holding(const void* address) {
  Dl_info found{};
  dladdr(address, &found);
  return found.dli_fbase;
}

}  // namespace recant::interpose

constinit const recant::runtime::RecoveryLibrary recant_recovery{
    &recant::interpose::prepare, &recant::runtime::attach_recovery, &recant::interpose::enter_thread,
    &recant::interpose::leave_thread};

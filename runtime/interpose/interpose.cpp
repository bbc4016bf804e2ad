// The symbol that makes a program an instrumented one.
#include "interpose/interpose.hpp"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

#include "base/settings.hpp"
#include "image/process_search.hpp"
#include "image/program_memory.hpp"
#include "interpose/system_calls.hpp"
#include "interpose/threads.hpp"
#include "interpose/write_check.hpp"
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

void prepare(const runtime::Settings& settings, const void* callers_frame) {
  verify();
  runtime::prepare_recovery();
  prepare_signals();
  prepare_fork();
  prepare_system_calls();

  static constinit image::Bytes callers_stack;
  if (!callers_stack.empty()) image::remove_extra_root(callers_stack);
  callers_stack = image::main_stack_above(callers_frame);
  if (!callers_stack.empty()) image::add_extra_root(callers_stack);
  if (settings.check_writes) prepare_write_check(callers_stack);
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
    &recant::interpose::leave_thread, &recant::runtime::CarriedException::hold_current};

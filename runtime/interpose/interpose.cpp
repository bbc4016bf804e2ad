// The symbol that makes a program an instrumented one. The link asks for it by name, and it draws in the
// rest.
#include "interpose/interpose.hpp"

#include <array>
#include <stdexcept>
#include <string>

#include "recovery/recovery.hpp"

namespace recant::interpose {
namespace {

/// Throws std::runtime_error unless the standard library's own calls reach the replacements.
void verify() {
  using Sample = std::pair<const char*, const void*>;
  for (const auto& [symbol, ours] :
       {Sample{"_Znwm", allocation_anchor()}, Sample{"__cxa_allocate_exception", exception_memory_anchor()},
        Sample{"_ZNSt13runtime_errorC2ERKS_", exception_text_anchor()},
        Sample{"__cxa_guard_acquire", static_guard_anchor()},
        Sample{"_ZNSt12__basic_fileIcE5closeEv", file_buffer_anchor()}}) {
    // With several copies of this library in a process, `ours` is in the one that the dynamic linker chose.
    Dl_info found{};
    Dl_info expected{};
    dladdr(dlsym(RTLD_DEFAULT, symbol), &found);
    dladdr(ours, &expected);
    if (found.dli_fbase != nullptr && found.dli_fbase == expected.dli_fbase) continue;
    throw std::runtime_error(std::string("the standard library does not use Recant's ") + symbol +
                             ", so actors could not be rolled back. Link the executable itself with "
                             "recant_instrument() or recant-c++, and do not hide its symbols");
  }
}

void prepare() {
  verify();
  runtime::prepare_recovery();
}

}  // namespace
}  // namespace recant::interpose

constinit const recant::runtime::RecoveryLibrary recant_recovery{&recant::interpose::prepare,
                                                                 &recant::runtime::attach_recovery};

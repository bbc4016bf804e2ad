#include <array>
#include <stdexcept>
#include <string>

#include "hooks/hooks.hpp"

namespace recant::hooks {

void verify() {
  struct Hook {
    const char* symbol;
    const void* ours;
  };
  const std::array hooks{
      Hook{"_Znwm", allocation_hook()},
      Hook{"__cxa_allocate_exception", exception_memory_hook()},
      Hook{"_ZNSt13runtime_errorC2ERKS_", exception_text_hook()},
      Hook{"__cxa_guard_acquire", static_guard_hook()},
      Hook{"_ZNSt12__basic_fileIcE5closeEv", file_buffer_hook()},
  };
  for (const auto [symbol, ours] : hooks) {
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

}  // namespace recant::hooks

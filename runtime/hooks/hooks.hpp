// The recovery library replaces a few functions of the C and C++ libraries. An executable's definitions come
// first in the dynamic linker's search, so calls from shared libraries reach them too. Each file here holds
// one such trick, and says why it is sound.
#pragma once

#include <dlfcn.h>

#include <atomic>

namespace recant::hooks {

/// Throws std::runtime_error unless the standard library's own calls reach the hooks.
void verify();

/// Makes the locales that the process has now safe to use in actors.
void pin_locales();

// An address in each file, to be compared with what the dynamic linker finds. Naming them also links them.
const void* allocation_hook();
const void* exception_memory_hook();
const void* exception_text_hook();
const void* static_guard_hook();
const void* file_buffer_hook();

/// The definition that a hook hides. It is found without a static guard, because those are hooked too.
template <class Function>
class Hidden {
 public:
  explicit constexpr Hidden(const char* symbol) : symbol_(symbol) {}

  Function* operator*() {
    Function* function = function_.load(std::memory_order_relaxed);
    if (function == nullptr) function_ = function = reinterpret_cast<Function*>(dlsym(RTLD_NEXT, symbol_));
    return function;
  }

 private:
  const char* symbol_;
  std::atomic<Function*> function_ = nullptr;
};

}  // namespace recant::hooks

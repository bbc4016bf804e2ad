// All that stands in front of the C and C++ libraries. An executable's definitions come first in the dynamic
// linker's search, so calls from shared libraries reach them too. `Next` finds the definition behind.
//
// Each file here holds one such trick, and says why it is sound. In process code every replacement behaves as
// the original does.
#pragma once

#include <dlfcn.h>

#include <atomic>

namespace recant::interpose {

// An address in each file, to be compared with what the dynamic linker finds. Naming them also links them.
const void* allocation_anchor();
const void* exception_memory_anchor();
const void* exception_text_anchor();
const void* static_guard_anchor();
const void* file_buffer_anchor();

/// The definition that a replacement hides. It uses no function-local static, because their guards are
/// replaced too.
template <class Function>
class Next {
 public:
  explicit constexpr Next(const char* symbol) : symbol_(symbol) {}

  Function* operator*() {
    Function* function = function_.load(std::memory_order_relaxed);
    if (function == nullptr) function_ = function = reinterpret_cast<Function*>(dlsym(RTLD_NEXT, symbol_));
    return function;
  }

 private:
  const char* symbol_;
  std::atomic<Function*> function_ = nullptr;
};

}  // namespace recant::interpose

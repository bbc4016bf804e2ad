// All that stands in front of the C and C++ libraries. An executable's definitions come first in the dynamic
// linker's search, so calls from shared libraries reach them too. `Next` finds the definition behind.
//
// Each file here holds one such trick, and says why it is sound. In process code every replacement behaves as
// the original does.
#pragma once

#include <atomic>

namespace recant::interpose {

void prepare_signals();
void prepare_fork();

/// Where the executable or shared library that holds `address` is loaded.
const void* object_holding(const void* address);

/// A sanitizer's interceptor of `symbol` if there is one, and else its next definition. It is also stored in
/// `known`.
void* find_next(const char* symbol, std::atomic<void*>& known);

/// The definition that a replacement hides. It uses no function-local static, because their guards are
/// replaced too.
template <class Function>
class Next {
 public:
  explicit constexpr Next(const char* symbol) : symbol_(symbol) {}

  Function* operator*() {
    void* const function = function_.load(std::memory_order_relaxed);
    return reinterpret_cast<Function*>(function != nullptr ? function : find_next(symbol_, function_));
  }

 private:
  const char* symbol_;
  std::atomic<void*> function_ = nullptr;
};

}  // namespace recant::interpose

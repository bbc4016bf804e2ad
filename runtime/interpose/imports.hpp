#pragma once

#include <span>
#include <string_view>

namespace recant::interpose {

struct Redirection {
  std::string_view symbol;
  void* replacement;
};

/// Makes the third-party shared libraries that are now loaded call each replacement in place of its symbol.
/// The program, the compiler's own libraries and those that contain actor code are left alone.
void redirect_imports(std::span<const Redirection> redirections);

}  // namespace recant::interpose

#pragma once

#include <clang/Frontend/CompilerInvocation.h>

#include <optional>
#include <string>
#include <vector>

namespace recant::instrument {

struct Input {
  std::string path;
  bool is_system = false;
};

struct Rewritten {
  std::string text;
  std::vector<Input> inputs;  ///< Every file that it was made from, the source first.
};

/// Parses the source, runs the rules and emits the result. None after an error, which has been printed.
std::optional<Rewritten> rewrite(const clang::CompilerInvocation& invocation);

}  // namespace recant::instrument

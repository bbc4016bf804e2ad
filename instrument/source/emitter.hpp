#pragma once

#include <string>
#include <vector>

#include "source/placement.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

struct Emitted {
  std::string text;
  /// The user's files that went into it, the source first.
  std::vector<std::string> user_files;
};

/// The source as one file: spliced, with the user's headers inlined, and every line under its own name and
/// number. Conditionals stay as they are, and stay right for a compiler that takes other branches than Clang.
Emitted emit(const Unit& unit, const Splices& splices);

/// Whether `text` came from `emit`.
bool is_emitted(llvm::StringRef text);

}  // namespace recant::instrument

// The standard containers write to their links inside their own headers. So Recant's build makes copies of a
// few of those, with write barriers, and recant-c++ has the compiler look there first. A copy steps aside for
// any other version of the library than the one that it was made from.
#pragma once

#include <llvm/Support/Error.h>

#include <string>

#include "tool/options.hpp"

namespace recant::instrument {

/// Writes the copies below `options.containers_folder`. `tool` is the path of this program.
llvm::Error write_container_headers(Options options, const std::string& tool);

}  // namespace recant::instrument

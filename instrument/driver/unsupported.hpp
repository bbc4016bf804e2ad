#pragma once

#include "driver/command_line.hpp"
#include "driver/options.hpp"

namespace recant::driver {

/// Throws `Error` for a command that would build a program that Recant cannot run or cannot undo.
void refuse_unsupported(const CommandLine& line, const Options& options);

}  // namespace recant::driver

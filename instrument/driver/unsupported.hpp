#pragma once

#include "driver/command_line.hpp"

namespace recant::driver {

/// Throws `Error` for a command that would build a program that Recant cannot run or cannot undo.
void refuse_unsupported(const CommandLine& line, bool plain);

}  // namespace recant::driver

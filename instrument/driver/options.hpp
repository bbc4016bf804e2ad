#pragma once

#include "driver/words.hpp"

namespace recant::driver {

/// The driver's own options, and what is left for the compiler.
struct Options {
  bool plain = false;
  bool mpi = false;
  /// Runs in front of the compiler, as ccache does.
  Words launcher;
  Words compiler;
  /// With response files expanded.
  Words arguments;
};

Options parse_options(const Words& words);

extern const char* const help_text;

}  // namespace recant::driver

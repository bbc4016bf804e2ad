#pragma once

#include "driver/options.hpp"

namespace recant::driver {

/// Does what the real compiler would do with the same arguments, but rewrites each C++ source first and links
/// the runtime. Returns the exit status.
int build(const Options& options);

}  // namespace recant::driver

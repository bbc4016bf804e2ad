#pragma once

#include "driver/words.hpp"

namespace recant::driver {

/// Thrown once a signal has asked the driver to stop, so that temporary files go before it does.
struct Interrupted {
  int signal;
};

/// From now on, a request to stop is passed to the running command and then throws `Interrupted`.
void forward_signals();

/// Returns the exit status. Throws `Error` if the command cannot start, or crashes.
int run(const Words& command);

/// Runs `command` in the C locale, and returns both of its outputs.
std::string capture(const Words& command);

}  // namespace recant::driver

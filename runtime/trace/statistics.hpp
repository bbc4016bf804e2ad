#pragma once

#include <memory>

#include "trace/event.hpp"

namespace recant::trace {

/// Counts events, and prints the counts to standard error when it is destroyed.
std::unique_ptr<Sink> make_statistics(const Setting& setting);

}  // namespace recant::trace

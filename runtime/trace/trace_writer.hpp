#pragma once

#include <memory>
#include <string>

#include "trace/event.hpp"

namespace recant::trace {

/// Writes events in the format that docs/tracing.md lays down. Node 0 writes `path`, and node N `path.nodeN`.
/// Throws std::invalid_argument if the file cannot be written.
std::unique_ptr<Sink> make_trace_writer(const std::string& path, const Setting& setting);

}  // namespace recant::trace

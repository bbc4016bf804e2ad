#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "scenario.hpp"
#include "setup.hpp"

namespace explorer {

/// A run: which of the possible moves is taken at each step.
using Path = std::vector<std::size_t>;

/// Runs `path` afresh, and says what each actor does, a line for each move.
std::string transcribe(const Scenario& scenario, const Setup& setup, const Path& path);

}  // namespace explorer

// The diagnostics that keep a program from being wrong in silence. Each rule has a file of its own.
#pragma once

#include <memory>

#include "analysis/call_graph.hpp"
#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Applies every check to the user's functions, once the walk is over.
std::unique_ptr<Rule> apply_checks(const Unit& unit, CallGraph& graph);

}  // namespace recant::instrument

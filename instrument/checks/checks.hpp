// The diagnostics that keep a program from being wrong in silence. Each rule has a file of its own.
#pragma once

#include <memory>

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Gathers the user's functions during the walk, then analyses them and applies every check.
std::unique_ptr<Rule> apply_checks(const Unit& unit);

}  // namespace recant::instrument

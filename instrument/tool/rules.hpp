#pragma once

#include "source/unit.hpp"

namespace recant::instrument {

/// Shows the user's code to every rule of the tool.
void apply_rules(const Unit& unit);

}  // namespace recant::instrument

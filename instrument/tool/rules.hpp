#pragma once

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Every rule of the tool, in the order in which they see each node.
Rules make_rules(const Unit& unit);

}  // namespace recant::instrument

#pragma once

#include <memory>

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Describes the classes that a `Durable` or a `DurableMap` holds, and refuses a type that cannot be stored.
std::unique_ptr<Rule> describe_stored_types(const Unit& unit);

}  // namespace recant::instrument

// The rules that change the source. include/recant/rt/ defines the forms that they emit.
#pragma once

#include <memory>

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Gives each use of an API function its history-recording form and its call site.
std::unique_ptr<Rule> rewrite_api_calls(const Unit& unit);

/// Puts the rest of a `Transaction`'s block in a try block that aborts it.
std::unique_ptr<Rule> lower_transactions(const Unit& unit);

}  // namespace recant::instrument

// The rules that change the source. include/recant/rt/ defines the forms that they emit.
#pragma once

#include <memory>

#include "analysis/call_graph.hpp"
#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Gives each use of an API function its history-recording form and its call site.
std::unique_ptr<Rule> rewrite_api_calls(const Unit& unit);

/// Puts the rest of a `Transaction`'s block in a try block that aborts it.
std::unique_ptr<Rule> lower_transactions(const Unit& unit);

/// Puts a monitor hook in each loop, and before each backward jump, that may run long.
std::unique_ptr<Rule> hook_loops(const Unit& unit);

/// Puts a monitor hook on the way to each call that may recurse.
std::unique_ptr<Rule> hook_recursion(const Unit& unit, CallGraph& graph);

/// Puts a write barrier on each store that may change a large heap, apart from those of computations.
std::unique_ptr<Rule> add_write_barriers(const Unit& unit, CallGraph& graph);

/// Shows the runtime each stream and FILE that is used, so that it can hold the output or wait.
std::unique_ptr<Rule> watch_streams(const Unit& unit, CallGraph& graph);

/// Shows the runtime each `std::pmr` resource that is handed to a library, as it may be the process's.
std::unique_ptr<Rule> watch_resources(const Unit& unit);

/// Makes the actor wait until it is final before a call on a file, a socket or the process.
std::unique_ptr<Rule> settle_io_calls(const Unit& unit, CallGraph& graph);

/// Tells the runtime how to copy each type that may be thrown, so that a `Transaction` can carry it.
std::unique_ptr<Rule> register_thrown_types(const Unit& unit);

}  // namespace recant::instrument

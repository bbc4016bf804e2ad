#include "tool/rules.hpp"

#include "checks/checks.hpp"
#include "edits/rules.hpp"
#include "serialise/serialise.hpp"
#include "serialise/stored_types.hpp"
#include "source/walk.hpp"

namespace recant::instrument {

void apply_rules(const Unit& unit) {
  CallGraph graph(unit);
  Rules rules;
  rules.push_back(rewrite_api_calls(unit));
  rules.push_back(lower_transactions(unit));
  rules.push_back(hook_loops(unit));
  rules.push_back(hook_recursion(unit, graph));
  rules.push_back(add_write_barriers(unit, graph));
  rules.push_back(watch_streams(unit, graph));
  rules.push_back(watch_resources(unit));
  rules.push_back(settle_io_calls(unit, graph));
  rules.push_back(register_thrown_types(unit));
  rules.push_back(apply_checks(unit, graph));
  rules.push_back(serialise_for_mpi(unit));
  rules.push_back(describe_stored_types(unit));
  walk(unit, rules);
}

}  // namespace recant::instrument

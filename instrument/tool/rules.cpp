#include "tool/rules.hpp"

#include "checks/checks.hpp"
#include "edits/rules.hpp"
#include "serialise/serialise.hpp"

namespace recant::instrument {

Rules make_rules(const Unit& unit) {
  Rules rules;
  rules.push_back(rewrite_api_calls(unit));
  rules.push_back(lower_transactions(unit));
  rules.push_back(hook_loops(unit));
  rules.push_back(hook_recursion(unit));
  rules.push_back(watch_streams(unit));
  rules.push_back(settle_io_calls(unit));
  rules.push_back(register_thrown_types(unit));
  rules.push_back(apply_checks(unit));
  rules.push_back(serialise_for_mpi(unit));
  return rules;
}

}  // namespace recant::instrument

#include "tool/rules.hpp"

#include "checks/checks.hpp"
#include "edits/rules.hpp"

namespace recant::instrument {

Rules make_rules(const Unit& unit) {
  Rules rules;
  rules.push_back(rewrite_api_calls(unit));
  rules.push_back(lower_transactions(unit));
  rules.push_back(apply_checks(unit));
  return rules;
}

}  // namespace recant::instrument

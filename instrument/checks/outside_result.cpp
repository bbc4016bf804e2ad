// Returning shared ownership from `outside`: a rollback would bring back or drop an owner without counting
// it.
#include "checks/border.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

void check_outside_results(Program& program) {
  for (const auto& [caller, call] : program.graph.uses_of(Api::outside)) {
    if (program.reach.is_process_code(*caller)) continue;
    const QualType result = cast<Expr>(call->site)->getType();
    for (const SharedPart& part : shared_parts(result)) {
      if (part.kind != SharedPart::Kind::shared_owner || program.unit.reporter.is_allowed(part.declared))
        continue;
      program.unit.reporter.report({.where = call->where,
                                    .text = "the result of outside() " + holding(program.unit, result, part) +
                                            ", and a rollback cannot undo the count of its owners; return a "
                                            "copy of the value, or keep the owner inside outside()",
                                    .notes = declaration_of(program.unit, part)});
      break;
    }
  }
}

}  // namespace recant::instrument

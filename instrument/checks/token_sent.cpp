// Giving a checkpoint's token to another actor, which can neither commit it nor roll it back.
#include "checks/border.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// `self()`, or a variable that it initialises.
bool is_self(const Expr& pid) {
  const Expr* bare = pid.IgnoreUnlessSpelledInSource()->IgnoreParenImpCasts();
  if (const auto* call = dyn_cast<CallExpr>(bare)) {
    const FunctionDecl* callee = call->getDirectCallee();
    return callee && is_in_recant(*callee) && identifier_of(*callee) == "self";
  }
  const auto* name = dyn_cast<DeclRefExpr>(bare);
  const auto* variable = name ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
  if (!variable || !variable->getInit() || name->refersToEnclosingVariableOrCapture()) return false;
  return isa<CallExpr>(variable->getInit()->IgnoreImplicit()) && is_self(*variable->getInit());
}

}  // namespace

void check_tokens_sent(Program& program) {
  for (const Crossing& crossing : crossings_in(program)) {
    if (crossing.api == Api::rollback || crossing.api == Api::on_commit) continue;
    if (crossing.api == Api::send && is_self(*crossing.call->arguments.front())) continue;
    if (program.unit.reporter.is_allowed(crossing.call->where)) continue;
    for (const SharedPart& part : shared_parts(crossing.type)) {
      if (part.kind != SharedPart::Kind::token || program.unit.reporter.is_allowed(part.declared)) continue;
      program.unit.reporter.report({.where = crossing.value->getBeginLoc(),
                                    .text = std::string(crossing.role) + " " +
                                            holding(program.unit, crossing.type, part) +
                                            ", which is no good in another actor; have that actor send its "
                                            "verdict, and close the checkpoint here",
                                    .range = crossing.value->getSourceRange(),
                                    .notes = declaration_of(program.unit, part)});
      break;
    }
  }
}

}  // namespace recant::instrument

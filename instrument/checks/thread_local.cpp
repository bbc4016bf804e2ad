// Using a thread_local: an actor shares its thread with others, and may wake on another.
#include "analysis/evaluated.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

const VarDecl* named_variable(const Stmt& stmt) {
  if (const auto* name = dyn_cast<DeclRefExpr>(&stmt)) return dyn_cast<VarDecl>(name->getDecl());
  const auto* member = dyn_cast<MemberExpr>(&stmt);
  return member ? dyn_cast<VarDecl>(member->getMemberDecl()) : nullptr;
}

}  // namespace

Effects find_thread_local_uses(Program& program, const FunctionDecl& function) {
  Effects effects;
  for_each_evaluated(function, [&](const Stmt& stmt) {
    const VarDecl* variable = named_variable(stmt);
    if (!variable || variable->getTLSKind() == VarDecl::TLS_None || variable->isConstexpr()) return;
    if (provider_of(program.unit, *variable) == Provider::recant) return;
    effects.push_back(
        {Severity::warning, &stmt, cast<Expr>(stmt).getExprLoc(),
         "uses the thread_local " + quoted(*variable),
         "but actors share threads and move between them, and it is not undone by a rollback; make "
         "it a local of the actor, or use it in outside()"});
  });
  return effects;
}

}  // namespace recant::instrument

// Changing a global that owns storage: what it takes comes from the actor's heap, which a rollback puts back.
#include "analysis/constants.hpp"
#include "analysis/context.hpp"
#include "checks/anchor.hpp"
#include "checks/global.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// Actor code may copy a `shared_ptr` to a constant, once the runtime keeps that constant whatever its count
/// says. Arranges that, and returns false if `change` is something else.
bool keep_shared_constant(Program& program, const FunctionDecl& function, const Change& change) {
  const VarDecl* owner = change.origin.variable();
  const std::optional<Call> call = change.site ? as_call(*change.site) : std::nullopt;
  if (change.kind != Change::Kind::share || !owner || !call || !program.unit.is_user(function) ||
      function.isImplicit() || !program.reach.is_actor_code(function)) {
    return false;
  }
  const QualType type = owner->getType().getNonReferenceType();
  if (standard_name(type) != "shared_ptr" || !refers_to_constant(program.unit, type)) return false;
  for (const Expr* argument : call->arguments) {
    const auto* name = dyn_cast<DeclRefExpr>(argument->IgnoreImpCasts());
    if (!name || name->getDecl() != owner) continue;
    // An implicit capture has no text of its own.
    const std::string text = owner->hasLocalStorage() ? owner->getNameAsString()
                                                      : spelling_of(program.unit, name->getSourceRange());
    Anchors(program.unit, function)
        .precede(change.site, "::recant::rt::Inspector(RECANT_SITE).inspect(" + text + ")");
    return true;
  }
  return false;
}

}  // namespace

Effects find_global_changes(Program& program, const FunctionDecl& function) {
  Effects effects;
  for (GlobalChange& global : global_changes_in(program, function)) {
    if (global.is_plain || keep_shared_constant(program, function, global.change)) continue;
    const Change& change = global.change;
    Effect effect{
        Severity::error,
        change.site,
        change.where,
        "changes " + global.name,
        "and a rollback cannot undo that; do this in outside(), or in on_commit() if it should wait until "
        "it is final",
        std::move(global.notes)};
    if (change.kind == Change::Kind::share) {
      effect.action = "copies a shared_ptr from " + global.name;
      effect.advice =
          "and a rollback cannot undo the count of its owners; take a reference, or use it in "
          "outside() or on_commit()";
    } else if (is_left_to_callback(change)) {
      effect.severity = Severity::warning;
      effect.action = "lets a callback change " + global.name;
      effect.advice = "and a rollback cannot undo that; pass it as const, or call the callback in outside()";
    }
    effects.push_back(std::move(effect));
  }
  return effects;
}

}  // namespace recant::instrument

#include "analysis/variables.hpp"

#include <clang/AST/ExprCXX.h>

#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

bool is_read(const Stmt& stmt) {
  const auto* cast = dyn_cast<ImplicitCastExpr>(&stmt);
  if (cast == nullptr || !isa<DeclRefExpr>(cast->getSubExpr()->IgnoreParens())) return false;
  return cast->getCastKind() == CK_LValueToRValue || cast->getType().isConstQualified();
}

/// The operand that `stmt` changes in place.
const Expr* target_of(const Stmt& stmt) {
  if (const auto* unary = dyn_cast<UnaryOperator>(&stmt)) {
    return unary->isIncrementDecrementOp() ? unary->getSubExpr() : nullptr;
  }
  if (const auto* binary = dyn_cast<BinaryOperator>(&stmt))
    return binary->isAssignmentOp() ? binary->getLHS() : nullptr;
  const auto* call = dyn_cast<CXXOperatorCallExpr>(&stmt);
  const bool steps = call && (call->getOperator() == OO_PlusPlus || call->getOperator() == OO_MinusMinus);
  return steps ? call->getArg(0) : nullptr;
}

int64_t amount_of(const Stmt& change, const ASTContext& context) {
  if (const auto* unary = dyn_cast<UnaryOperator>(&change)) return unary->isIncrementOp() ? 1 : -1;
  if (const auto* call = dyn_cast<CXXOperatorCallExpr>(&change))
    return call->getOperator() == OO_PlusPlus ? 1 : -1;
  const auto& assignment = cast<BinaryOperator>(change);
  if (assignment.getOpcode() != BO_AddAssign && assignment.getOpcode() != BO_SubAssign) return 0;
  const int64_t amount = constant_of(assignment.getRHS(), context).value_or(0);
  return assignment.getOpcode() == BO_AddAssign ? amount : -amount;
}

}  // namespace

const VarDecl* variable_of(const Expr* expr) {
  const auto* name = expr ? dyn_cast<DeclRefExpr>(expr->IgnoreParenImpCasts()) : nullptr;
  return name ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
}

std::optional<int64_t> constant_of(const Expr* expr, const ASTContext& context) {
  Expr::EvalResult result;
  if (expr == nullptr || expr->isValueDependent() || !expr->EvaluateAsInt(result, context))
    return std::nullopt;
  // Callers negate and subtract these.
  const std::optional<int64_t> value = result.Val.getInt().tryExtValue();
  return value && llvm::isInt<62>(*value) ? value : std::nullopt;
}

std::optional<Step> step_of(const Stmt* stmt, const ASTContext& context) {
  const VarDecl* variable = stmt ? variable_of(target_of(*stmt)) : nullptr;
  const int64_t amount = variable ? amount_of(*stmt, context) : 0;
  return amount == 0 ? std::nullopt : std::optional(Step{variable, amount});
}

VariableUses variable_uses_in(ArrayRef<const Stmt*> code, const ASTContext& context) {
  VariableUses changes;
  llvm::DenseSet<const Stmt*> targets;
  const auto visit = [&](const Stmt& stmt) {
    if (const auto* declaration = dyn_cast<DeclStmt>(&stmt)) {
      for (const Decl* decl : declaration->decls()) {
        if (const auto* variable = dyn_cast<VarDecl>(decl)) changes[variable].is_declared = true;
      }
    } else if (const VarDecl* changed = variable_of(target_of(stmt))) {
      const int64_t amount = amount_of(stmt, context);
      VariableUse& change = changes[changed];
      (amount > 0 ? change.steps_up : amount < 0 ? change.steps_down : change.is_assigned) = true;
      targets.insert(target_of(stmt)->IgnoreParenImpCasts());
    } else if (const auto* name = dyn_cast<DeclRefExpr>(&stmt); name && !targets.contains(name)) {
      if (variable_of(name) && !name->getType().isConstQualified()) changes[variable_of(name)].escapes = true;
    }
    return !is_read(stmt);
  };
  for (const Stmt* part : code) for_each_below(part, visit);
  return changes;
}

}  // namespace recant::instrument

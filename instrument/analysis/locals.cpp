#include "analysis/locals.hpp"

#include <clang/AST/ASTContext.h>
#include <clang/Basic/SourceManager.h>

#include "analysis/call.hpp"
#include "analysis/evaluated.hpp"

namespace recant::instrument {

using namespace clang;

void Locals::index(const FunctionDecl& function) {
  if (indexed_.contains(&function)) return;
  const auto* outer = dyn_cast_or_null<FunctionDecl>(function.getParentFunctionOrMethod());
  if (outer && !outer->isDependentContext()) index(*outer);
  index_body(function, Captures());
}

void Locals::index_body(const FunctionDecl& function, const Captures& copies) {
  if (!indexed_.insert(&function).second) return;
  for_each_evaluated(function, [&](const Stmt& stmt) {
    if (const auto* name = dyn_cast<DeclRefExpr>(&stmt)) {
      if (const Expr* original = copies.lookup(name->getDecl())) copies_[name] = original;
    } else if (const auto* lambda = dyn_cast<LambdaExpr>(&stmt)) {
      index_lambda(*lambda, copies);
    } else if (const auto* plain = dyn_cast<BinaryOperator>(&stmt)) {
      if (plain->getOpcode() == BO_Assign) index_assignment(*plain->getLHS(), *plain->getRHS());
    } else if (const auto* call = dyn_cast<CXXOperatorCallExpr>(&stmt)) {
      if (call->getOperator() == OO_Equal) index_assignment(*call->getArg(0), *call->getArg(1));
    }
  });
}

void Locals::index_lambda(const LambdaExpr& lambda, Captures copies) {
  for (const auto [capture, value] : llvm::zip(lambda.captures(), lambda.capture_inits())) {
    if (capture.getCaptureKind() == LCK_ByCopy && !lambda.isInitCapture(&capture)) {
      copies[capture.getCapturedVar()] = value;
    }
  }
  for (const FunctionDecl* body : call_operators(*lambda.getLambdaClass())) index_body(*body, copies);
}

void Locals::index_assignment(const Expr& target, const Expr& value) {
  const Expr* whole = target.IgnoreParenImpCasts();
  const MemberExpr* member = nullptr;
  while (isa<MemberExpr>(whole) && !cast<MemberExpr>(whole)->isArrow()) {
    member = cast<MemberExpr>(whole);
    whole = member->getBase()->IgnoreParenImpCasts();
  }
  const auto* name = dyn_cast<DeclRefExpr>(whole);
  const auto* variable = name ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
  if (!variable || !variable->hasLocalStorage() || variable->getType()->isReferenceType()) return;
  if (target.getType()->isArithmeticType() || value.getEndLoc().isInvalid()) return;
  assignments_[variable].push_back({value.getEndLoc(), member ? nullptr : &value});
}

std::optional<const Expr*> Locals::assigned_before(const VarDecl& variable, const Expr* use) const {
  const auto found = assignments_.find(&variable);
  if (found == assignments_.end() || !use || use->getBeginLoc().isInvalid()) return std::nullopt;
  const SourceManager& sources = variable.getASTContext().getSourceManager();
  const auto next = llvm::partition_point(found->second, [&](const Assignment& assignment) {
    return sources.isBeforeInTranslationUnit(assignment.end, use->getBeginLoc());
  });
  if (next == found->second.begin()) return std::nullopt;
  return std::prev(next)->value;
}

}  // namespace recant::instrument

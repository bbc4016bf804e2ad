#include "analysis/sweeps.hpp"

#include <clang/AST/ExprCXX.h>
#include <clang/AST/StmtCXX.h>

#include "analysis/variables.hpp"
#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;
using Test = llvm::function_ref<bool(const Stmt&)>;

bool may_continue(const Stmt* stmt) {
  bool found = false;
  for_each_below(stmt, [&](const Stmt& node) {
    found = found || isa<ContinueStmt, GotoStmt>(node);
    return !isa<Expr>(node);
  });
  return found;
}

/// Whether every path through `stmt` passes a node that meets `test`.
bool always_meets(const Stmt* stmt, Test test) {
  if (stmt == nullptr || isa<LambdaExpr, UnaryExprOrTypeTraitExpr>(stmt)) return false;
  const auto meets = [&](const Stmt* part) { return always_meets(part, test); };
  if (const auto* branch = dyn_cast<IfStmt>(stmt)) {
    return meets(branch->getCond()) || (meets(branch->getThen()) && meets(branch->getElse()));
  }
  if (const auto* choice = dyn_cast<AbstractConditionalOperator>(stmt)) {
    return meets(choice->getCond()) || (meets(choice->getTrueExpr()) && meets(choice->getFalseExpr()));
  }
  if (const auto* choice = dyn_cast<SwitchStmt>(stmt)) return meets(choice->getCond());
  if (const auto* logic = dyn_cast<BinaryOperator>(stmt); logic && logic->isLogicalOp())
    return meets(logic->getLHS());
  if (test(*stmt)) return true;
  for (const Stmt* child : stmt->children()) {
    if (meets(child)) return true;
    if (isa<CompoundStmt>(stmt) && may_continue(child)) break;
  }
  return false;
}

/// As above, for a loop's condition: a loop goes on only after both sides of an `&&`.
bool condition_meets(const Stmt* condition, Test test) {
  const auto* expr = dyn_cast_or_null<Expr>(condition);
  const auto* both = expr ? dyn_cast<BinaryOperator>(expr->IgnoreImplicit()->IgnoreParens()) : nullptr;
  if (both == nullptr || both->getOpcode() != BO_LAnd) return always_meets(condition, test);
  return condition_meets(both->getLHS(), test) || condition_meets(both->getRHS(), test);
}

bool is_pointer_like(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (record == nullptr) return type->isPointerType();
  return record->getName() == "__normal_iterator" || record->getName() == "__wrap_iter";
}

/// A counter narrower than `int` wraps round within an array.
bool can_index(QualType type, const ASTContext& context) {
  return is_pointer_like(type) ||
         (type->isIntegerType() && context.getIntWidth(type) >= context.getIntWidth(context.IntTy));
}

/// Finds the accesses of memory whose address moves with one variable.
class Accesses {
 public:
  Accesses(const VarDecl& variable, const VariableUses& changes, const ASTContext& context, unsigned depth)
      : variable_(variable), changes_(changes), context_(context), depth_(depth) {}

  bool operator()(const Stmt& stmt) const {
    if (const auto* element = dyn_cast<ArraySubscriptExpr>(&stmt)) {
      return moves(element->getIdx()) || moves(element->getBase());
    }
    if (const auto* unary = dyn_cast<UnaryOperator>(&stmt)) {
      return unary->getOpcode() == UO_Deref && moves(unary->getSubExpr());
    }
    if (const auto* member = dyn_cast<MemberExpr>(&stmt))
      return member->isArrow() && moves(member->getBase());
    const auto* call = dyn_cast<CallExpr>(&stmt);
    return call != nullptr && call->getDirectCallee() != nullptr && is_accessor(*call);
  }

 private:
  [[nodiscard]] bool moves(const Expr* expr) const {
    expr = expr->IgnoreParenImpCasts();
    if (!can_index(expr->getType(), context_)) return false;
    if (const auto step = step_of(expr, context_)) return step->variable == &variable_;
    if (const auto* cast = dyn_cast<ExplicitCastExpr>(expr)) return moves(cast->getSubExpr());
    if (const auto* sum = dyn_cast<BinaryOperator>(expr)) {
      return (sum->isAdditiveOp() || sum->getOpcode() == BO_Mul) &&
             (moves(sum->getLHS()) || moves(sum->getRHS()));
    }
    const VarDecl* named = variable_of(expr);
    if (named == nullptr || named == &variable_) return named != nullptr;
    // As `at` in `int at = row * width + column;`. A variable in its own initialiser leads nowhere.
    const VariableUse change = changes_.lookup(named);
    return change.is_declared && change.keeps_value() && named->hasInit() &&
           named->getEndLoc() < expr->getExprLoc() && moves(named->getInit());
  }

  /// As `items[i]` or `matrix(row, i)`, whose body indexes memory by that parameter.
  [[nodiscard]] bool is_accessor(const CallExpr& call) const {
    const auto* op = dyn_cast<CXXOperatorCallExpr>(&call);
    if (op != nullptr && is_pointer_like(op->getArg(0)->getType())) {
      if (op->getOperator() == OO_Star || op->getOperator() == OO_Arrow) return moves(op->getArg(0));
    }
    const FunctionDecl* callee = nullptr;
    const Stmt* body = call.getDirectCallee()->getBody(callee);
    if (body == nullptr || depth_ == 0) return false;
    const unsigned object = op != nullptr && isa<CXXMethodDecl>(callee) ? 1 : 0;
    for (unsigned i = 0; i < callee->getNumParams() && i + object < call.getNumArgs(); ++i) {
      if (!moves(call.getArg(i + object))) continue;
      const VariableUses changes = variable_uses_in(body, context_);
      const VarDecl& parameter = *callee->getParamDecl(i);
      const Accesses inner(parameter, changes, context_, depth_ - 1);
      if (changes.lookup(&parameter).keeps_value() && always_meets(body, inner)) return true;
    }
    return false;
  }

  const VarDecl& variable_;
  const VariableUses& changes_;
  const ASTContext& context_;
  unsigned depth_;  ///< How many more calls to follow.
};

/// A standard container is finite; a view may not be.
bool walks_container(const CXXForRangeStmt& loop) {
  const auto* begin = loop.getBeginStmt() ? dyn_cast<VarDecl>(loop.getBeginStmt()->getSingleDecl()) : nullptr;
  const CXXRecordDecl* range = loop.getRangeInit()->getType()->getAsCXXRecordDecl();
  return (begin != nullptr && is_pointer_like(begin->getType())) ||
         (range != nullptr && range->isInStdNamespace() && range->getName() != "generator");
}

}  // namespace

bool is_real_loop(const Stmt& stmt, const ASTContext& context) {
  const auto* loop = dyn_cast<DoStmt>(&stmt);
  if (loop == nullptr) return isa<ForStmt, WhileStmt, CXXForRangeStmt>(stmt);
  bool repeats = true;
  return loop->getCond()->isValueDependent() ||
         !loop->getCond()->EvaluateAsBooleanCondition(repeats, context) || repeats;
}

SmallVector<const Stmt*, 3> round_of(const Stmt& loop) {
  if (const auto* counted = dyn_cast<ForStmt>(&loop)) {
    const Stmt* declared = counted->getConditionVariableDeclStmt();
    return {declared ? declared : counted->getCond(), counted->getInc(), counted->getBody()};
  }
  if (const auto* tested = dyn_cast<WhileStmt>(&loop)) {
    const Stmt* declared = tested->getConditionVariableDeclStmt();
    return {declared ? declared : tested->getCond(), nullptr, tested->getBody()};
  }
  if (const auto* tested = dyn_cast<DoStmt>(&loop)) return {tested->getCond(), nullptr, tested->getBody()};
  const auto& ranged = cast<CXXForRangeStmt>(loop);
  return {nullptr, ranged.getLoopVarStmt(), ranged.getBody()};
}

bool is_sweep(const Stmt& loop, const ASTContext& context) {
  if (const auto* ranged = dyn_cast<CXXForRangeStmt>(&loop)) return walks_container(*ranged);
  const SmallVector<const Stmt*, 3> round = round_of(loop);
  const auto every_round = [&](Test test) {
    return condition_meets(round[0], test) || always_meets(round[1], test) || always_meets(round[2], test);
  };
  const VariableUses changes = variable_uses_in(round, context);
  return llvm::any_of(changes, [&](const auto& entry) {
    const VarDecl* variable = entry.first;
    const auto steps = [&](const Stmt& stmt) {
      return step_of(&stmt, context).value_or(Step()).variable == variable;
    };
    return entry.second.is_monotonic() && every_round(steps) &&
           every_round(Accesses(*variable, changes, context, 3));
  });
}

}  // namespace recant::instrument

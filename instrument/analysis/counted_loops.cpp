#include "analysis/counted_loops.hpp"

#include <clang/AST/StmtCXX.h>
#include <llvm/Support/MathExtras.h>

#include "analysis/sweeps.hpp"
#include "source/walk.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// The header of a loop `for (…; counter OP bound; counter += amount)` whose body leaves the counter alone.
struct LoopHeader {
  Step step;
  const BinaryOperator* test = nullptr;
};

std::optional<LoopHeader> header_of(const Stmt& stmt, const ASTContext& context) {
  const auto* loop = dyn_cast<ForStmt>(&stmt);
  const auto* test = loop ? dyn_cast_or_null<BinaryOperator>(loop->getCond()) : nullptr;
  const std::optional<Step> step = test ? step_of(loop->getInc(), context) : std::nullopt;
  if (!step || !test->isRelationalOp() || variable_of(test->getLHS()) != step->variable) return std::nullopt;
  const QualType type = step->variable->getType();
  const bool is_plain_integer = type->isIntegerType() && type->isBuiltinType() &&
                                !type.isVolatileQualified() && context.getIntWidth(type) >= 32 &&
                                context.getIntWidth(type) <= 64;
  if (!is_plain_integer || !variable_uses_in(loop->getBody(), context).lookup(step->variable).keeps_value()) {
    return std::nullopt;
  }
  return LoopHeader{*step, test};
}

std::optional<uint64_t> own_rounds(const Stmt& stmt, const ASTContext& context) {
  if (const auto* ranged = dyn_cast<CXXForRangeStmt>(&stmt)) {
    const ConstantArrayType* array = context.getAsConstantArrayType(ranged->getRangeInit()->getType());
    return array ? std::optional(array->getZExtSize()) : std::nullopt;
  }
  const std::optional<LoopHeader> header = header_of(stmt, context);
  const auto* start = header ? dyn_cast_or_null<DeclStmt>(cast<ForStmt>(stmt).getInit()) : nullptr;
  if (start == nullptr || !llvm::is_contained(start->decls(), header->step.variable)) return std::nullopt;
  const std::optional<int64_t> first = constant_of(header->step.variable->getInit(), context);
  const std::optional<int64_t> last = constant_of(header->test->getRHS(), context);
  const bool counts_up = header->test->getOpcode() == BO_LT || header->test->getOpcode() == BO_LE;
  if (!first || !last || counts_up != (header->step.amount > 0)) return std::nullopt;
  // `i >= 0` holds for ever if `i` is unsigned.
  if (header->step.variable->getType()->isUnsignedIntegerType() && !counts_up) return std::nullopt;
  return std::max<int64_t>(0, (*last - *first) / header->step.amount) + 1;
}

bool has_own_break(const Stmt* body) {
  bool found = false;
  for_each_below(body, [&](const Stmt& stmt) {
    found = found || isa<BreakStmt, LabelStmt, CaseStmt, DefaultStmt>(stmt);
    return !isa<SwitchStmt, DoStmt>(stmt);
  });
  return found;
}

}  // namespace

std::optional<uint64_t> constant_rounds(const Stmt& loop, const ASTContext& context) {
  const std::optional<uint64_t> own = own_rounds(loop, context);
  std::optional<uint64_t> inner = 1;
  for_each_below(own ? round_of(loop).back() : nullptr, [&](const Stmt& stmt) {
    if (!inner || !is_real_loop(stmt, context)) return inner.has_value();
    const std::optional<uint64_t> rounds = constant_rounds(stmt, context);
    inner = rounds ? std::optional(llvm::SaturatingAdd(*inner, *rounds)) : std::nullopt;
    return false;
  });
  return own && inner ? std::optional(llvm::SaturatingMultiply(*own, *inner)) : std::nullopt;
}

std::optional<CountedLoop> as_strippable(const Stmt& loop, const VariableUses& in_function,
                                         const ASTContext& context) {
  const std::optional<LoopHeader> header = header_of(loop, context);
  if (!header || header->step.amount != 1 || has_own_break(round_of(loop).back())) return std::nullopt;
  const CountedLoop counted{header->step.variable, header->test->getRHS(),
                            header->test->getOpcode() == BO_LE};
  if (!counted.is_inclusive && header->test->getOpcode() != BO_LT) return std::nullopt;

  // A counter that can wrap round would never leave its strip.
  const QualType compared = counted.bound->getType();
  if (!compared->isIntegerType() || context.getIntWidth(compared) > 64) return std::nullopt;
  const bool may_wrap =
      counted.is_inclusive || context.getIntWidth(compared) > context.getIntWidth(counted.counter->getType());
  if (counted.counter->getType()->isUnsignedIntegerType() && may_wrap) return std::nullopt;

  const auto is_private = [&](const VarDecl* variable) {
    const VariableUse changes = in_function.lookup(variable);
    return variable->hasLocalStorage() && changes.is_declared && !changes.escapes;
  };
  const VariableUses in_loop = variable_uses_in(round_of(loop), context);
  bool is_fixed = is_private(counted.counter);
  for_each_below(counted.bound, [&](const Stmt& stmt) {
    if (constant_of(dyn_cast<Expr>(&stmt), context)) return false;
    if (const VarDecl* variable = isa<DeclRefExpr>(stmt) ? variable_of(cast<Expr>(&stmt)) : nullptr) {
      // A lambda's copy of a variable is const too.
      const QualType type = cast<Expr>(stmt).getType();
      is_fixed =
          is_fixed && variable->getType()->isIntegerType() && !type.isVolatileQualified() &&
          (type.isConstQualified() || (is_private(variable) && in_loop.lookup(variable).keeps_value()));
    } else {
      is_fixed = is_fixed && isa<CastExpr, ParenExpr, BinaryOperator>(stmt);
    }
    return is_fixed;
  });
  return is_fixed ? std::optional(counted) : std::nullopt;
}

}  // namespace recant::instrument

#include "analysis/evaluated.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

using Stmts = SmallVector<const Stmt*, 32>;

bool is_unevaluated(const Stmt& stmt) {
  if (const auto* type_query = dyn_cast<CXXTypeidExpr>(&stmt)) return !type_query->isPotentiallyEvaluated();
  return isa<UnaryExprOrTypeTraitExpr, CXXNoexceptExpr, ConstantExpr>(stmt);
}

void add_initialisers(const DeclStmt& declarations, Stmts& out) {
  for (const Decl* decl : declarations.decls()) {
    const auto* variable = dyn_cast<VarDecl>(decl);
    if (!variable || !variable->hasLocalStorage() || variable->isConstexpr()) continue;
    out.push_back(variable->getInit());
    if (const auto* decomposed = dyn_cast<DecompositionDecl>(variable)) {
      for (const BindingDecl* binding : decomposed->bindings()) {
        if (const VarDecl* holder = binding->getHoldingVar()) out.push_back(holder->getInit());
      }
    }
  }
}

void add_operands(const Stmt& stmt, Stmts& out) {
  if (const auto* lambda = dyn_cast<LambdaExpr>(&stmt)) {
    llvm::append_range(out, lambda->capture_inits());
  } else if (const auto* declarations = dyn_cast<DeclStmt>(&stmt)) {
    add_initialisers(*declarations, out);
  } else if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(&stmt)) {
    out.push_back(argument->getExpr());
  } else if (const auto* member = dyn_cast<CXXDefaultInitExpr>(&stmt)) {
    out.push_back(member->getExpr());
  } else if (const auto* branch = dyn_cast<IfStmt>(&stmt); branch && branch->isConstexpr()) {
    const auto* condition = dyn_cast_or_null<ConstantExpr>(branch->getCond());
    const bool known = condition && condition->hasAPValueResult();
    const bool taken = known && condition->getResultAsAPSInt().getBoolValue();
    out.push_back(branch->getInit());
    if (!known || taken) out.push_back(branch->getThen());
    if (!taken) out.push_back(branch->getElse());
  } else if (!is_unevaluated(stmt)) {
    llvm::append_range(out, stmt.children());
    if (const auto* list = dyn_cast<InitListExpr>(&stmt)) out.push_back(list->getArrayFiller());
  }
}

}  // namespace

SmallVector<const Stmt*> code_of(const FunctionDecl& function) {
  const FunctionDecl* definition = nullptr;
  const Stmt* body = function.getBody(definition);
  if (body == nullptr) return {};
  SmallVector<const Stmt*> code{body};
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(definition)) {
    for (const CXXCtorInitializer* init : constructor->inits()) code.push_back(init->getInit());
  }
  return code;
}

void for_each_evaluated(const FunctionDecl& function, StmtVisitor visit) {
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&function)) {
    for (const CXXCtorInitializer* member : constructor->inits())
      for_each_evaluated(member->getInit(), visit);
  }
  for_each_evaluated(function.getBody(), visit);
}

void for_each_evaluated(const Stmt* root, StmtVisitor visit) {
  for (Stmts pending{root}; !pending.empty();) {
    const Stmt* stmt = pending.pop_back_val();
    if (!stmt) continue;
    visit(*stmt);
    const size_t first = pending.size();
    add_operands(*stmt, pending);
    std::reverse(pending.begin() + first, pending.end());
  }
}

void for_each_operand(const Stmt& stmt, StmtVisitor visit) {
  Stmts operands;
  add_operands(stmt, operands);
  for (const Stmt* operand : operands) {
    if (operand) visit(*operand);
  }
}

}  // namespace recant::instrument

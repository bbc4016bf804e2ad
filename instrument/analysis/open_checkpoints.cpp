#include "analysis/open_checkpoints.hpp"

#include "analysis/evaluated.hpp"
#include "source/api.hpp"
#include "source/walk.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The variable in `Transaction tx;` or in `auto t = check();`.
const VarDecl* checkpoint_opened_by(const Stmt& stmt) {
  const auto* declaration = dyn_cast<DeclStmt>(&stmt);
  const auto* variable =
      declaration && declaration->isSingleDecl() ? dyn_cast<VarDecl>(declaration->getSingleDecl()) : nullptr;
  if (!variable || !variable->getInit()) return nullptr;
  const auto* call = dyn_cast<CallExpr>(variable->getInit()->IgnoreUnlessSpelledInSource());
  return is_recant_class(variable->getType(), "Transaction") || (call && api_of(*call) == Api::check)
             ? variable
             : nullptr;
}

bool names(const Stmt& code, const VarDecl& variable) {
  bool found = false;
  for_each_below(&code, [&](const Stmt& stmt) {
    const auto* name = dyn_cast<DeclRefExpr>(&stmt);
    found |= name && name->getDecl() == &variable;
    return !found;
  });
  return found;
}

}  // namespace

llvm::DenseSet<const Stmt*> code_in_open_checkpoints(const FunctionDecl& function) {
  llvm::DenseSet<const Stmt*> code;
  for_each_evaluated(function, [&](const Stmt& block) {
    if (!isa<CompoundStmt>(block)) return;
    SmallVector<const VarDecl*, 2> open;
    for (const Stmt* statement : block.children()) {
      llvm::erase_if(open, [&](const VarDecl* token) { return names(*statement, *token); });
      if (!open.empty()) for_each_evaluated(statement, [&](const Stmt& stmt) { code.insert(&stmt); });
      if (const VarDecl* token = checkpoint_opened_by(*statement)) open.push_back(token);
    }
  });
  return code;
}

}  // namespace recant::instrument

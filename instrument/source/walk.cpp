// The tool's only RecursiveASTVisitor: each instantiation of it is slow to compile.
#include "source/walk.hpp"

#include <clang/AST/RecursiveASTVisitor.h>
#include <llvm/Support/SaveAndRestore.h>

namespace recant::instrument {
namespace {

using namespace clang;

class Walker : public RecursiveASTVisitor<Walker> {
 public:
  Walker(const Unit& unit, const Rules& rules) : unit_(unit), rules_(rules) {}

  [[nodiscard]] bool has_walked(const FunctionDecl* function) const { return walked_.contains(function); }

  // NOLINTBEGIN(readability-identifier-naming): the base class chooses these names
  static bool shouldVisitTemplateInstantiations() { return true; }
  static bool shouldVisitImplicitCode() { return true; }
  static bool shouldWalkTypesOfTypeLocs() { return false; }
  static bool TraverseAttr(Attr* /*attribute*/) { return true; }

  bool TraverseDecl(Decl* decl) {
    if (decl == nullptr || !unit_.is_user(*decl)) return true;
    auto* function = dyn_cast<FunctionDecl>(decl);
    if (function != nullptr && !walked_.insert(function).second) return true;
    for (const auto& rule : rules_) rule->visit_decl(*decl, place());
    const llvm::SaveAndRestore<const Decl*> owner(owner_, decl);
    const llvm::SaveAndRestore<const FunctionDecl*> inside(function_, function ? function : function_);
    return RecursiveASTVisitor::TraverseDecl(decl);
  }

  bool dataTraverseStmtPre(Stmt* stmt) {
    if (is_library_default(*stmt)) return false;
    for (const auto& rule : rules_) rule->visit_stmt(*stmt, place());
    parents_.push_back(stmt);
    return true;
  }

  bool dataTraverseStmtPost(Stmt* /*stmt*/) {
    parents_.pop_back();
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  [[nodiscard]] Place place() const { return {function_, owner_, parents_}; }

  [[nodiscard]] bool is_library_default(const Stmt& stmt) const {
    if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(&stmt))
      return !unit_.is_user(*argument->getParam());
    if (const auto* value = dyn_cast<CXXDefaultInitExpr>(&stmt)) return !unit_.is_user(*value->getField());
    return false;
  }

  const Unit& unit_;
  const Rules& rules_;
  const FunctionDecl* function_ = nullptr;
  const Decl* owner_ = nullptr;
  std::vector<const Stmt*> parents_;
  llvm::DenseSet<const FunctionDecl*> walked_;
};

}  // namespace

void walk(const Unit& unit, const Rules& rules) {
  Walker walker(unit, rules);
  for (Decl* decl : unit.context.getTranslationUnitDecl()->decls()) walker.TraverseDecl(decl);
  // Instances of a user's partial specialisation hang below the library's template, which was skipped.
  for (FunctionDecl* function : std::vector(unit.instantiations)) {
    if (!walker.has_walked(function)) walker.TraverseDecl(function);
  }
  for (const auto& rule : rules) rule->finish();
}

void for_each_below(const Stmt* root, llvm::function_ref<bool(const Stmt&)> visit) {
  llvm::SmallVector<const Stmt*, 32> pending{root};
  while (!pending.empty()) {
    const Stmt* stmt = pending.pop_back_val();
    if (stmt == nullptr || !visit(*stmt)) continue;
    const size_t first_child = pending.size();
    pending.append(stmt->child_begin(), stmt->child_end());
    std::reverse(pending.begin() + first_child, pending.end());
  }
}

}  // namespace recant::instrument

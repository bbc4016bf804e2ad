#pragma once

#include <clang/AST/Decl.h>
#include <clang/AST/Stmt.h>
#include <llvm/ADT/ArrayRef.h>

#include <memory>
#include <vector>

namespace recant::instrument {

/// Where the walk stands when it shows a node to a rule.
struct Place {
  /// The innermost function or lambda around the node; null at namespace or class scope.
  const clang::FunctionDecl* function = nullptr;
  /// The innermost declaration around the node, such as the variable that it initialises.
  const clang::Decl* owner = nullptr;
  /// The statements and expressions around the node, outermost first. They reach through lambdas.
  llvm::ArrayRef<const clang::Stmt*> parents;

  [[nodiscard]] const clang::Stmt* parent() const { return parents.empty() ? nullptr : parents.back(); }
};

/// One job done on the user's code: an edit, a diagnostic, or an analysis that others read.
///
/// A rule sees every node of user code, parents first: templates as written and each of their
/// instantiations, and implicit code too. So it may see one piece of text many times. Equal edits and equal
/// diagnostics are merged.
class Rule {
 public:
  virtual ~Rule() = default;

  virtual void visit_decl(const clang::Decl& /*decl*/, const Place& /*place*/) {}
  virtual void visit_stmt(const clang::Stmt& /*stmt*/, const Place& /*place*/) {}
  /// Called after the walk, in the order of the rule list.
  virtual void finish() {}
};

using Rules = std::vector<std::unique_ptr<Rule>>;

}  // namespace recant::instrument

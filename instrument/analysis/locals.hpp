#pragma once

#include <clang/AST/ExprCXX.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <optional>
#include <vector>

namespace recant::instrument {

/// Where local variables get their values. Source order stands in for control flow.
class Locals {
 public:
  /// Reads `function` with the functions and lambdas around it. Call this before asking about their
  /// variables.
  void index(const clang::FunctionDecl& function);

  /// The last value that was assigned to `variable` before `use`: none if it still has its first, and null if
  /// only a part of it was replaced.
  [[nodiscard]] std::optional<const clang::Expr*> assigned_before(const clang::VarDecl& variable,
                                                                  const clang::Expr* use) const;

  /// If `name` denotes a lambda's own copy of a variable, what that copy was made from; otherwise null.
  [[nodiscard]] const clang::Expr* captured_copy(const clang::DeclRefExpr& name) const {
    return copies_.lookup(&name);
  }

 private:
  using Captures = llvm::DenseMap<const clang::ValueDecl*, const clang::Expr*>;

  struct Assignment {
    clang::SourceLocation end;
    const clang::Expr* value;
  };

  void index_body(const clang::FunctionDecl& function, const Captures& copies);
  void index_lambda(const clang::LambdaExpr& lambda, Captures copies);
  void index_assignment(const clang::Expr& target, const clang::Expr& value);

  llvm::DenseSet<const clang::FunctionDecl*> indexed_;
  llvm::DenseMap<const clang::VarDecl*, std::vector<Assignment>> assignments_;
  llvm::DenseMap<const clang::DeclRefExpr*, const clang::Expr*> copies_;
};

}  // namespace recant::instrument

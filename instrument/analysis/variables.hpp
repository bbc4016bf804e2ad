#pragma once

#include <clang/AST/ASTContext.h>
#include <llvm/ADT/MapVector.h>

#include <optional>

namespace recant::instrument {

/// The variable that `expr` names, if that is all it does.
const clang::VarDecl* variable_of(const clang::Expr* expr);

/// A change of a variable by a constant: `++i`, `p -= 2`.
struct Step {
  const clang::VarDecl* variable = nullptr;
  int64_t amount = 0;
};

std::optional<Step> step_of(const clang::Stmt* stmt, const clang::ASTContext& context);
std::optional<int64_t> constant_of(const clang::Expr* expr, const clang::ASTContext& context);

/// What a piece of code does to a variable, besides reading it.
struct VariableUse {
  bool steps_up = false;
  bool steps_down = false;
  bool is_assigned = false;
  bool is_declared = false;
  bool escapes = false;  ///< Other code gets a way to change it.

  [[nodiscard]] bool is_monotonic() const {
    return steps_up != steps_down && !is_assigned && !is_declared && !escapes;
  }
  [[nodiscard]] bool keeps_value() const { return !steps_up && !steps_down && !is_assigned && !escapes; }
};

using VariableUses = llvm::MapVector<const clang::VarDecl*, VariableUse>;

VariableUses variable_uses_in(llvm::ArrayRef<const clang::Stmt*> code, const clang::ASTContext& context);

}  // namespace recant::instrument

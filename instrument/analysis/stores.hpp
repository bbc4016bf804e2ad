// The stores that a write barrier can stand in for.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>

#include <cstdint>
#include <optional>

namespace recant::instrument {

/// Which form of <recant/rt/barrier.hpp> means just what the store does.
enum class StoreForm : std::uint8_t { none, scalar, bytes, text };

struct Store {
  const clang::Expr* target;  ///< What is assigned to, counted up or down, or appended to.
  StoreForm form;
};

/// Any assignment, `++`, `--`, or call of an `append` or `push_back`, also in a template as written.
std::optional<Store> as_store(const clang::Stmt& stmt, const clang::ASTContext& context);

/// Whether `target` is a variable or a part of one, and so in no heap.
bool is_in_variable(const clang::Expr& target);

}  // namespace recant::instrument

// One view of the many kinds of node that call a function.
#pragma once

#include <clang/AST/ExprCXX.h>

#include <optional>

namespace recant::instrument {

struct Call {
  /// Its definition, if this file has one. Null for a call through a pointer.
  const clang::FunctionDecl* callee = nullptr;
  /// The node that makes the call, or that ends the life of the object which it destroys. It may be null.
  const clang::Stmt* site = nullptr;
  clang::SourceLocation where;
  /// What a member function is called on, or a pointer to it.
  const clang::Expr* object = nullptr;
  llvm::ArrayRef<const clang::Expr*> arguments = {};
  /// Some overrider of `callee` may run in its place.
  bool is_virtual = false;
  /// The local variable that a destructor is called on.
  const clang::VarDecl* destroyed = nullptr;

  /// Whether the running program chooses the function: through a pointer or a virtual table.
  [[nodiscard]] bool is_indirect() const;
};

/// The function that a call or a construction names; null for other nodes, and for a call through a pointer.
const clang::FunctionDecl* callee_of(const clang::Stmt& stmt);

/// The call that a call expression or a construction makes.
std::optional<Call> as_call(const clang::Stmt& stmt);

/// A call of the destructor of `type`, if it has one that does anything.
std::optional<Call> destruction(clang::QualType type, const clang::Stmt* site, clang::SourceLocation where);

/// `function` with its body, if this file has one.
const clang::FunctionDecl* definition_of(const clang::FunctionDecl* function);

using Functions = llvm::SmallVector<const clang::FunctionDecl*, 2>;

/// The bodies that calling an object of class `record` may run.
Functions call_operators(const clang::CXXRecordDecl& record);

/// The bodies that may run when the API calls `callable`: a function, a lambda, a function object, or a
/// clause of `receive`. Empty if only the running program knows.
Functions bodies_of(const clang::Expr& callable);

/// The arguments of a call that starts an actor, from the actor's function on.
llvm::ArrayRef<const clang::Expr*> actor_and_arguments(const Call& call);

}  // namespace recant::instrument

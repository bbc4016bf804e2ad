#pragma once

#include <llvm/ADT/DenseMap.h>

#include "source/unit.hpp"

namespace recant::instrument {

/// The function that a call or a construction names; null for other nodes, and for a call through a pointer.
const clang::FunctionDecl* callee_of(const clang::Stmt& stmt);

/// Whether `stmt` is a call whose target is chosen at run time.
bool is_indirect_call(const clang::Stmt& stmt);

/// Whether `stmt` is a loop that can come round again, unlike `do … while (0)`.
bool is_real_loop(const clang::Stmt& stmt, const clang::ASTContext& context);

/// Follows calls into the bodies that this file can see. Where it cannot see, it gives the cautious answer.
class Callees {
 public:
  explicit Callees(const Unit& unit) : unit_(unit) {}

  /// Whether all that `stmt` calls is small and free of loops, as an accessor or a comparison is.
  bool are_cheap(const clang::Stmt* stmt);

  /// Whether running `stmt` may draw the actor into a checkpoint.
  bool may_receive(const clang::Stmt* stmt);

 private:
  bool is_cheap(const clang::FunctionDecl& function);
  bool is_cheap_node(const clang::Stmt& stmt);
  bool may_receive_in(const clang::FunctionDecl& function);

  const Unit& unit_;
  llvm::DenseMap<const clang::FunctionDecl*, bool> cheap_;
  llvm::DenseMap<const clang::FunctionDecl*, bool> receiving_;
  unsigned depth_ = 0;
};

/// The body of `function` and, for a constructor, its initialisers. Empty if the file has no definition.
llvm::SmallVector<const clang::Stmt*> code_of(const clang::FunctionDecl& function);

}  // namespace recant::instrument

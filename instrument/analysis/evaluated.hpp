// The part of a function that runs when it is called.
#pragma once

#include <clang/AST/ExprCXX.h>
#include <llvm/ADT/STLFunctionalExtras.h>

namespace recant::instrument {

using StmtVisitor = llvm::function_ref<void(const clang::Stmt&)>;

/// The body of `function` and, for a constructor, its initialisers. Empty if the file has no definition.
llvm::SmallVector<const clang::Stmt*> code_of(const clang::FunctionDecl& function);

/// Visits nodes in source order, parents first. Member initialisers and default arguments are included.
/// The bodies of lambdas, the initialisers of statics, unevaluated operands and discarded branches are not.
void for_each_evaluated(const clang::FunctionDecl& function, StmtVisitor visit);
void for_each_evaluated(const clang::Stmt* root, StmtVisitor visit);

/// Visits only the nodes right below `stmt`.
void for_each_operand(const clang::Stmt& stmt, StmtVisitor visit);

}  // namespace recant::instrument

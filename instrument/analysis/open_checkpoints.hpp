#pragma once

#include <clang/AST/Decl.h>
#include <llvm/ADT/DenseSet.h>

namespace recant::instrument {

/// The nodes of `function` that are sure to run while a checkpoint of its own is open: those after a
/// `Transaction` in its block, and those between a `check()` and the next statement that names its token.
llvm::DenseSet<const clang::Stmt*> code_in_open_checkpoints(const clang::FunctionDecl& function);

}  // namespace recant::instrument

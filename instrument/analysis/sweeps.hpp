#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Stmt.h>

namespace recant::instrument {

/// Whether `stmt` is a loop that can come round again, unlike `do … while (0)`.
bool is_real_loop(const clang::Stmt& stmt, const clang::ASTContext& context);

/// The parts of a loop that run in every round: its condition, its increment and its body. Some may be null.
llvm::SmallVector<const clang::Stmt*, 3> round_of(const clang::Stmt& loop);

/// Whether `loop` touches new memory in every round, always moving the same way, like the inner loops of a
/// matrix product or a sort. Whatever its condition says, the size of that memory bounds it.
bool is_sweep(const clang::Stmt& loop, const clang::ASTContext& context);

}  // namespace recant::instrument

#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Shows all user code to every rule in one pass, then lets each finish.
void walk(const Unit& unit, const Rules& rules);

/// Calls `visit` on `root` and on what is below it, parents first, in any file. Where `visit` returns false,
/// the children are skipped. A lambda's body is among its children.
void for_each_below(const clang::Stmt* root, llvm::function_ref<bool(const clang::Stmt&)> visit);

}  // namespace recant::instrument

#pragma once

#include <string>

#include "analysis/receiving.hpp"

namespace recant::instrument {

/// `argument` as the user wrote it; null if it is a default argument or a braced list, which is no
/// expression.
const clang::Expr* as_written(const Unit& unit, const clang::Expr* argument);

/// The arguments of a call or a construction, with the object of a member call first.
llvm::SmallVector<const clang::Expr*> arguments_of(const clang::Expr& call);

/// An argument that receives a message can undo the wait that came before it, so the wait must be repeated.
/// Puts `opening` and a closing parenthesis around each such argument, and returns whether there was one.
bool wrap_receiving_arguments(const Unit& unit, Receiving& receiving,
                              llvm::ArrayRef<const clang::Expr*> arguments, const std::string& opening);

}  // namespace recant::instrument

#pragma once

#include <optional>

#include "source/expansion.hpp"

namespace recant::instrument {

/// A run of tokens that is the whole expansion of a macro without parameters, such as `errno` or `EINTR`.
struct PlainMacro {
  llvm::StringRef name;
  TokenIndex last = 0;
};

/// The plain macro that starts at `first`, if its name can stand for it in spite of `edits`. The real
/// compiler then expands it in its own way.
std::optional<PlainMacro> plain_macro_at(const Unit& unit, TokenIndex first, const TokenEdits& edits);

}  // namespace recant::instrument

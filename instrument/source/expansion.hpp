#pragma once

#include <llvm/ADT/DenseMap.h>

#include <optional>
#include <string>

#include "source/unit.hpp"

namespace recant::instrument {

/// What the edits do to one token.
struct TokenEdit {
  std::string before;
  std::optional<std::string> replacement;
  std::string after;
};

using TokenEdits = llvm::DenseMap<TokenIndex, TokenEdit>;

/// The edited expansion of the macro use whose first token is `first`, to stand in place of that use.
/// Arguments stay on their lines, and so does the text that follows.
std::string write_out_macro(const Unit& unit, TokenIndex first, const TokenEdits& edits);

}  // namespace recant::instrument

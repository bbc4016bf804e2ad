#pragma once

#include <llvm/ADT/DenseMap.h>

#include <string>
#include <vector>

#include "source/unit.hpp"

namespace recant::instrument {

/// Replaces `length` bytes at `offset` of a file with `text`.
struct Splice {
  unsigned offset = 0;
  unsigned length = 0;
  std::string text;
};

/// For each inclusion of a file, its splices in order.
using Splices = llvm::DenseMap<clang::FileID, std::vector<Splice>>;

/// Turns the unit's edits of tokens into changes of text.
///
/// An edit inside a macro is made where its tokens are spelled, in the argument or in the definition, if that
/// changes nothing else. Otherwise that one use of the macro is written out expanded.
Splices place_edits(const Unit& unit);

}  // namespace recant::instrument

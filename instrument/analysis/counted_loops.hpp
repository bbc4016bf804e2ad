#pragma once

#include <optional>

#include "analysis/variables.hpp"

namespace recant::instrument {

/// How many rounds `loop` and the loops inside it make at most, if constants bound them all.
std::optional<uint64_t> constant_rounds(const clang::Stmt& loop, const clang::ASTContext& context);

/// A loop `for (…; counter < bound; ++counter)`, or with `<=`.
struct CountedLoop {
  const clang::VarDecl* counter = nullptr;
  const clang::Expr* bound = nullptr;
  bool is_inclusive = false;
};

/// Recognises a loop that does exactly the same when it is run in strips: it has no `break`, and nothing but
/// the increment can change its counter or its bound. `in_function` covers the whole function around it.
std::optional<CountedLoop> as_strippable(const clang::Stmt& loop, const VariableUses& in_function,
                                         const clang::ASTContext& context);

}  // namespace recant::instrument

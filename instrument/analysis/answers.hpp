// What the handlers of a `serve` answer with.
#pragma once

#include <vector>

#include "analysis/call.hpp"

namespace recant::instrument {

struct HandlerResult {
  clang::QualType type;  ///< As it travels, apart from text.
  /// What `handler` returns in one place. If this file has no body for it, that is null, and this is the
  /// clause.
  const clang::Expr* value;
  const clang::FunctionDecl* handler;
};

/// The results that `serve` sends. Guards, `after` and the handlers that take a `Request` have none.
std::vector<HandlerResult> results_of_handlers(const Call& serve);

}  // namespace recant::instrument

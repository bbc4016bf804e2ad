#pragma once

#include <llvm/ADT/DenseMap.h>

#include "analysis/call_graph.hpp"

namespace recant::instrument {

/// Tells whether code calls only what is small and free of loops, as an accessor or a comparison is. A
/// function that this file cannot see is not cheap.
class CheapCalls {
 public:
  explicit CheapCalls(const clang::ASTContext& context) : context_(context) {}

  bool are_all_in(const clang::Stmt* code);

 private:
  bool is_cheap(const Call& call);

  const clang::ASTContext& context_;
  llvm::DenseMap<const clang::FunctionDecl*, bool> cheap_;
  unsigned depth_ = 0;
};

}  // namespace recant::instrument

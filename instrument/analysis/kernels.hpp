#pragma once

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include "analysis/cheap_calls.hpp"
#include "analysis/receiving.hpp"

namespace recant::instrument {

/// Finds the code that computes, as opposed to the code that handles one message. Even a test of a flag would
/// slow it, and its stores are many and close together.
class Kernels {
 public:
  Kernels(const Unit& unit, CallGraph& graph);

  /// Whether a store to `target` in `function` is such code. `loop` is the innermost around it, if any.
  bool contain(const clang::Expr& target, const clang::FunctionDecl& function, const clang::Stmt* loop);

 private:
  void note_repeated_calls(const clang::FunctionDecl& function, Receiving& receiving);
  void note_repeated(const clang::FunctionDecl* function);
  bool is_recursive(const clang::FunctionDecl& function);

  const Unit& unit_;
  CallGraph& graph_;
  CheapCalls cheap_calls_;
  /// The user's functions that may be called many times for one message.
  llvm::DenseSet<const clang::FunctionDecl*> repeated_;
  llvm::DenseMap<const clang::FunctionDecl*, bool> recursive_;
};

}  // namespace recant::instrument

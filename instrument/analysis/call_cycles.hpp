#pragma once

#include <llvm/ADT/DenseMap.h>

#include <deque>
#include <vector>

#include "analysis/call_graph.hpp"

namespace recant::instrument {

/// Finds the calls through which a function may come to call itself: directly, through other functions and
/// library templates, through pointers and virtual functions, or through another source file.
class CallCycles {
 public:
  struct Node {
    std::vector<Node*> callees;
    unsigned component = 0;
  };

  /// `functions` are the user's functions with a body. `address_taken` holds canonical declarations.
  CallCycles(CallGraph& graph, llvm::ArrayRef<const clang::FunctionDecl*> functions,
             const llvm::DenseSet<const clang::FunctionDecl*>& address_taken);

  /// Whether `stmt`, a node in the code of `caller`, is such a call.
  [[nodiscard]] bool is_recursive(const clang::FunctionDecl& caller, const clang::Stmt& stmt);

 private:
  Node* node_of(const clang::FunctionDecl& function);
  Node* target_of(const Call& call, bool in_user_code);
  void add_calls_of(const clang::FunctionDecl& function);
  void number_components();

  CallGraph& graph_;
  std::deque<Node> nodes_;
  Node* indirect_ = &nodes_.emplace_back();    ///< Stands for a call through a pointer.
  Node* other_file_ = &nodes_.emplace_back();  ///< Stands for all functions in other source files.
  llvm::DenseMap<const clang::FunctionDecl*, Node*> by_function_;
  std::vector<const clang::FunctionDecl*> pending_;
};

}  // namespace recant::instrument

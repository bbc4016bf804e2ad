#pragma once

#include <llvm/ADT/DenseSet.h>

#include <vector>

#include "analysis/call_graph.hpp"
#include "analysis/origins.hpp"

namespace recant::instrument {

/// Finds what was put into the `std::function`s and `std::any`s of a value, since their types do not tell.
/// It follows variables, members, parameters and results within the file.
class ErasedValues {
 public:
  /// An expression, with the function that it is written in.
  struct Value {
    const clang::Expr* expression;
    const clang::FunctionDecl* function;
  };

  ErasedValues(CallGraph& graph, Origins& origins) : graph_(graph), origins_(origins) {}

  std::vector<Value> contents_of(Value holder);

 private:
  struct Store {
    Value value;
    bool is_content;  ///< It is wrapped on the way in, as by `emplace`.
  };

  struct Search {
    std::vector<Value> pending;
    std::vector<Value> contents;
    llvm::DenseSet<const void*> seen;
  };

  void step(Value holder, Search& search);
  void follow_variable(const clang::VarDecl& variable, Value use, Search& search);
  void follow_stores(const clang::ValueDecl& place, Search& search);
  void index_stores(const clang::FunctionDecl& function);

  CallGraph& graph_;
  Origins& origins_;
  /// What each variable and member is ever given. Built when first needed.
  llvm::DenseMap<const clang::ValueDecl*, std::vector<Store>> stores_;
  bool is_indexed_ = false;
};

}  // namespace recant::instrument

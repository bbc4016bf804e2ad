#pragma once

#include <llvm/ADT/DenseMap.h>

#include <cstdint>
#include <functional>

#include "analysis/call_graph.hpp"

namespace recant::instrument {

/// Searches the call graph for one kind of call, and remembers what it has learnt of each function.
class CallSearch {
 public:
  enum class Verdict : std::uint8_t { no, yes, look_inside };
  using Judge = std::function<Verdict(const Call&)>;

  CallSearch(CallGraph& graph, Judge judge) : graph_(graph), judge_(std::move(judge)) {}

  /// Whether `call` is of that kind, or leads to one that is.
  bool finds(const Call& call);

  /// The first call in `code` for which `finds` holds.
  std::optional<Call> first_in(const clang::Stmt* code);

 private:
  CallGraph& graph_;
  Judge judge_;
  llvm::DenseMap<const clang::FunctionDecl*, bool> known_;
};

}  // namespace recant::instrument

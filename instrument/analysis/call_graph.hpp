#pragma once

#include <llvm/ADT/DenseMap.h>

#include <map>
#include <vector>

#include "analysis/call.hpp"
#include "analysis/vocabulary.hpp"
#include "source/api.hpp"

namespace recant::instrument {

/// The calls that one node makes, without those of its operands: these are the edges of the graph. The node
/// that makes an object also counts as the call of its destructor.
std::vector<Call> calls_made_by(const clang::Stmt& stmt);

/// Who calls whom: in the user's code, and in as much library code as it reaches.
///
/// Recant's own functions are leaves. `receive` counts as a call of each handler, but no edge leads to what
/// `run`, `spawn`, `outside` and `on_commit` are given, since that runs as another actor or as none.
class CallGraph {
 public:
  /// A call in a function of the user's.
  struct Use {
    const clang::FunctionDecl* caller;
    const Call* call;
  };

  explicit CallGraph(const Unit& unit);

  /// All the user's definitions, with templates instantiated.
  [[nodiscard]] const std::vector<const clang::FunctionDecl*>& user_functions() const { return functions_; }
  Provider provider(const clang::FunctionDecl& function);

  /// The result stays valid as long as the graph.
  const std::vector<Call>& calls_in(const clang::FunctionDecl& function);

  /// The user's calls of `function`, and the calls of `run` and `spawn` that start it.
  [[nodiscard]] llvm::ArrayRef<Use> uses_of(const clang::FunctionDecl& function) const;
  [[nodiscard]] llvm::ArrayRef<Use> uses_of(Api api) const;

  /// The user's definitions that override `method`.
  [[nodiscard]] Functions overriders_of(const clang::FunctionDecl& method) const;

 private:
  void index_uses(const clang::FunctionDecl& caller);
  void index_overrider(const clang::CXXMethodDecl& overrider, const clang::CXXMethodDecl& overridden);

  const Unit& unit_;
  std::vector<const clang::FunctionDecl*> functions_;
  llvm::DenseMap<const clang::FunctionDecl*, Provider> providers_;
  std::map<const clang::FunctionDecl*, std::vector<Call>> calls_;
  llvm::DenseMap<const clang::FunctionDecl*, std::vector<Use>> uses_;
  std::map<Api, std::vector<Use>> api_uses_;
  llvm::DenseMap<const clang::FunctionDecl*, Functions> overriders_;
};

}  // namespace recant::instrument

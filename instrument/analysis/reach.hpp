#pragma once

#include <llvm/ADT/DenseSet.h>

#include <deque>

#include "analysis/call_graph.hpp"
#include "source/reporter.hpp"

namespace recant::instrument {

/// Which functions actors run, as far as one source file can tell.
class Reach {
 public:
  explicit Reach(CallGraph& graph);

  /// Direct calls lead here from an actor's own function, or from one that calls the actor API.
  [[nodiscard]] bool is_actor_code(const clang::FunctionDecl& function) const {
    return steps_.contains(&function);
  }

  /// `main`, a function that leads to `run`, a signal handler, or a lambda written for `outside` or
  /// `on_commit`. Of a function that is neither this nor actor code, only the running program can tell.
  [[nodiscard]] bool is_process_code(const clang::FunctionDecl& function) const {
    return function.isMain() || process_code_.contains(&function);
  }

  /// A shortest way from an actor to `function`, which must be actor code, last step first.
  [[nodiscard]] std::vector<Note> path_to(const clang::FunctionDecl& function) const;

 private:
  /// How a function was first reached. Without a caller, `call` starts the actor or needs one.
  struct Step {
    const clang::FunctionDecl* caller;
    const Call* call;
  };

  void find_process_code();
  /// What threads and process code call. An actor in another file may call it too.
  llvm::DenseSet<const clang::FunctionDecl*> find_run_by_process();
  void reach(const clang::FunctionDecl& function, Step step);
  void spread();

  CallGraph& graph_;
  llvm::DenseMap<const clang::FunctionDecl*, Step> steps_;
  llvm::DenseSet<const clang::FunctionDecl*> process_code_;
  std::deque<const clang::FunctionDecl*> frontier_;
};

}  // namespace recant::instrument

#pragma once

#include <llvm/ADT/DenseSet.h>

#include "analysis/changes.hpp"
#include "analysis/reach.hpp"

namespace recant::instrument {

/// Where callers disagree, the last of these wins. `nobody` means that only recursive calls were found.
enum class Owner : std::uint8_t { nobody, process, unknown, actor };

/// Whose memory an origin is, judged by all the calls that this file makes.
class Ownership {
 public:
  Ownership(CallGraph& graph, const Reach& reach, Origins& origins, Changes& changes);

  /// `user` is the function in which `origin` was found. The answer is `actor` if any call makes it so.
  Owner owner_of(const Origin& origin, const clang::FunctionDecl& user);

  /// Whether the first actor makes this change to something that the caller of `run` shares with it.
  [[nodiscard]] bool changes_run_argument(const Change& change) const {
    return run_argument_changes_.contains(&change);
  }

 private:
  void find_run_argument_changes(const clang::FunctionDecl& actor, const Call& run, Changes& changes);
  Owner owner_in_callers(const Origin& origin, const clang::FunctionDecl& callee);

  CallGraph& graph_;
  const Reach& reach_;
  Origins& origins_;
  llvm::DenseSet<const Change*> run_argument_changes_;
  std::map<std::tuple<const clang::Decl*, const clang::Decl*, unsigned>, Owner> owners_;
};

}  // namespace recant::instrument

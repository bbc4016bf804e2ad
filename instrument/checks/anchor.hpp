#pragma once

#include <llvm/ADT/DenseMap.h>

#include <string>
#include <vector>

#include "source/unit.hpp"

namespace recant::instrument {

/// Finds the text that a run-time check or a fix-it goes around. The node with the effect is often implicit
/// and has no text of its own, so it is the largest expression or declaration that runs whenever that node
/// does.
class Anchors {
 public:
  Anchors(const Unit& unit, const clang::FunctionDecl& function);

  /// Makes the program give `problem` if actor code comes to `site`. A null site is the start of the
  /// function.
  void check_at_run_time(const clang::Stmt* site, Severity severity, const std::string& problem) const;

  /// A fix-it that puts `site` into `outside`; empty if there is no sensible one.
  [[nodiscard]] std::vector<clang::FixItHint> move_outside(const clang::Stmt* site) const;

  /// Makes the void `expression` run just before `site`, except in constant evaluation.
  void precede(const clang::Stmt* site, std::string expression) const;

 private:
  [[nodiscard]] const clang::Stmt* anchor_of(const clang::Stmt* site) const;
  [[nodiscard]] std::vector<clang::FixItHint> surround(clang::SourceRange range, llvm::StringRef before,
                                                       llvm::StringRef after) const;

  const Unit& unit_;
  const clang::FunctionDecl& function_;
  llvm::DenseMap<const clang::Stmt*, const clang::Stmt*> parents_;
};

}  // namespace recant::instrument

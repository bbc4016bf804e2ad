#pragma once

#include <optional>

#include "source/unit.hpp"

namespace recant::instrument {

/// Finds the text from which preprocessed tokens came, and tells what else came from it.
class Spelling {
 public:
  explicit Spelling(const Unit& unit);

  /// The tokens in one of the user's files on which `edit` can be made: in plain text, in one macro argument,
  /// or in one macro definition. None if there are no such tokens, or if a macro quotes or pastes them.
  [[nodiscard]] std::optional<clang::SourceRange> site_of(const Edit& edit) const;

  /// How many times the text that starts at `site` reached the parser.
  [[nodiscard]] unsigned copies_of(clang::SourceLocation site) const {
    return std::max(1U, copies_.lookup(site));
  }

 private:
  [[nodiscard]] std::optional<clang::SourceRange> lift(clang::SourceLocation first,
                                                       clang::SourceLocation last) const;
  [[nodiscard]] clang::SourceLocation leave_at_start(clang::SourceLocation token) const;
  [[nodiscard]] clang::SourceLocation leave_at_end(clang::SourceLocation token) const;
  void collect_origins(clang::SourceLocation token, llvm::DenseSet<clang::SourceLocation>& seen) const;
  [[nodiscard]] llvm::DenseSet<clang::SourceLocation> origins_of(clang::SourceLocation token) const;

  const Unit& unit_;
  const clang::SourceManager& sources_;
  llvm::DenseMap<clang::SourceLocation, unsigned> copies_;
  llvm::DenseSet<clang::SourceLocation> quoted_;
};

}  // namespace recant::instrument

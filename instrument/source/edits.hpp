#pragma once

#include <clang/AST/Stmt.h>
#include <llvm/ADT/StringSet.h>

#include <cstdint>
#include <string>
#include <vector>

#include "source/reporter.hpp"
#include "source/token_log.hpp"

namespace recant::instrument {

/// A change to a run of preprocessed tokens. `place_edits` later finds where in the text to make it.
struct Edit {
  /// From the outside in, which is how edits of the same tokens nest.
  enum class Kind : std::uint8_t { statement, expression, replacement };

  TokenIndex first = 0;
  TokenIndex last = 0;
  Kind kind = Kind::expression;
  std::string before;  ///< For a replacement, the new text.
  std::string after;
};

/// The changes that rules ask for.
///
/// Ranges are Clang's token ranges, and may lie in macro bodies or arguments. Texts hold no line break. Edits
/// nest by their ranges; of two with one range the earlier is outside; an edit asked for twice is made once.
/// A template's text is shared, so an edit for one instantiation must be valid in all. An edit that cannot be
/// made is reported as an error.
class Edits {
 public:
  Edits(const TokenLog& tokens, Reporter& reporter) : tokens_(tokens), reporter_(reporter) {}

  /// Either text may be empty.
  void wrap(clang::SourceRange range, std::string before, std::string after);
  /// Wraps a statement together with its semicolon.
  void wrap_statement(const clang::Stmt& stmt, std::string before, std::string after);
  void insert_after(clang::SourceLocation token, std::string text) { wrap(token, "", std::move(text)); }
  void replace(clang::SourceRange range, std::string text);
  /// Adds a line at global scope after the end of the source file.
  void append(std::string line);

  /// The last token of `stmt`, which is often a semicolon that the AST leaves out.
  [[nodiscard]] clang::SourceLocation end_of(const clang::Stmt& stmt) const;

  /// All edits, each once, outer before inner.
  [[nodiscard]] std::vector<Edit> sorted() const;
  [[nodiscard]] const std::vector<std::string>& appended() const { return appended_; }

 private:
  void add(clang::SourceRange range, Edit edit);

  const TokenLog& tokens_;
  Reporter& reporter_;
  std::vector<Edit> edits_;
  std::vector<std::string> appended_;
  llvm::StringSet<> known_;
};

}  // namespace recant::instrument

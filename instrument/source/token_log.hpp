#pragma once

#include <clang/Lex/Preprocessor.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <optional>
#include <string>
#include <vector>

#include "source/inclusions.hpp"

namespace recant::instrument {

using TokenIndex = unsigned;

/// What the preprocessor made of the user's files: the tokens that reached the parser, and what it takes to
/// edit those that came out of macros.
class TokenLog {
 public:
  /// A macro use written in a file, with all that it expands to.
  struct Invocation {
    clang::SourceLocation last;  ///< Its last token in the file.
    unsigned counter_uses = 0;   ///< How often it expands __COUNTER__.
  };

  struct Pragma {
    clang::SourceLocation where;
    std::string text;  ///< Without the word `pragma`.
  };

  /// Starts to listen. The log must outlive the parse.
  explicit TokenLog(clang::Preprocessor& preprocessor);
  /// Ends the log once it is known which files are the user's.
  void keep_user_tokens(const Inclusions& inclusions);

  [[nodiscard]] const std::vector<clang::Token>& all() const { return tokens_; }
  [[nodiscard]] std::optional<TokenIndex> find(clang::SourceLocation where) const;
  /// The neighbours of the token at `where`, or null.
  [[nodiscard]] const clang::Token* before(clang::SourceLocation where) const;
  [[nodiscard]] const clang::Token* after(clang::SourceLocation where) const;
  /// The pragmas that stand between a token and the one before it.
  [[nodiscard]] llvm::ArrayRef<Pragma> pragmas_before(TokenIndex index) const;

  /// The invocation whose macro name is at the file location `name`.
  [[nodiscard]] Invocation invocation_at(clang::SourceLocation name) const {
    return invocations_.lookup(name);
  }
  /// Macro arguments that `#` or `##` consumed, so that their spelling matters.
  [[nodiscard]] const std::vector<clang::Token>& quoted_tokens() const { return quoted_; }
  /// Whether the macro is defined twice over, so that both definitions must stay alike.
  [[nodiscard]] bool is_in_repeated_definition(clang::SourceLocation where) const;

 private:
  class Listener;

  const clang::SourceManager& sources_;
  bool is_paused_ = false;  ///< In the standard library, which has most of the tokens and no edits.
  std::vector<clang::Token> tokens_;
  llvm::DenseMap<clang::SourceLocation, TokenIndex> indices_;
  llvm::DenseMap<TokenIndex, std::vector<Pragma>> pragmas_;
  llvm::DenseMap<clang::SourceLocation, Invocation> invocations_;
  std::vector<clang::Token> quoted_;
  std::vector<clang::SourceRange> repeated_definitions_;
};

}  // namespace recant::instrument

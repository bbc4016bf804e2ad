#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/Sema/Sema.h>

#include <vector>

#include "source/edits.hpp"
#include "source/inclusions.hpp"
#include "source/reporter.hpp"
#include "source/token_log.hpp"

namespace recant::instrument {

/// A translation unit that parsed without error: all that a rule may read or change.
struct Unit {
  clang::ASTContext& context;
  clang::Sema& sema;
  const clang::SourceManager& sources;
  const Inclusions& inclusions;
  const TokenLog& tokens;
  /// Every function body that was instantiated from a template, in system headers too.
  const std::vector<clang::FunctionDecl*>& instantiations;
  Reporter& reporter;
  Edits& edits;

  /// Whether the text is in the source file or a header that is inlined. A macro counts where it is used.
  [[nodiscard]] bool is_user(clang::SourceLocation where) const { return inclusions.is_user(where); }
  [[nodiscard]] bool is_user(const clang::Decl& decl) const { return is_user(decl.getLocation()); }
};

}  // namespace recant::instrument

#pragma once

#include <clang/Basic/LangOptions.h>
#include <clang/Basic/SourceManager.h>

#include <cstdint>
#include <string>
#include <vector>

namespace recant::instrument {

/// A header's name as written, with its quotes or angle brackets.
struct HeaderName {
  unsigned offset = 0;
  llvm::StringRef text;

  [[nodiscard]] bool is_angled() const { return text.starts_with("<"); }
  [[nodiscard]] llvm::StringRef path() const { return text.drop_front().drop_back(); }
};

struct Directive {
  enum class Kind : std::uint8_t { include, include_next, once, system_header, open, branch, close, other };

  Kind kind = Kind::other;
  unsigned begin = 0;  ///< The offset of its `#`.
  unsigned end = 0;    ///< The offset of the line break that ends it.
  /// What it includes, unless a macro says so; or the quoted names that it tests with __has_include.
  std::vector<HeaderName> headers;
  bool is_include_guard = false;  ///< The #ifndef or #endif of an include guard.
};

/// The directives of one file, from every branch of its conditionals.
struct Directives {
  std::vector<Directive> list;
  bool has_pragma_once = false;       ///< In any branch.
  bool is_included_once = false;      ///< For certain, by an include guard or a pragma.
  bool has_matched_branches = false;  ///< Each #if has its #endif.
};

Directives scan_directives(const clang::SourceManager& sources, clang::FileID file,
                           const clang::LangOptions& language);

}  // namespace recant::instrument

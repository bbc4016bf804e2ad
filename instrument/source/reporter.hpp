#pragma once

#include <clang/Basic/Diagnostic.h>
#include <clang/Basic/SourceManager.h>

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace recant::instrument {

enum class Severity : std::uint8_t { warning, error };

struct Note {
  clang::SourceLocation where;
  std::string text;
  std::vector<clang::FixItHint> fixes = {};
};

struct Finding {
  Severity severity = Severity::error;
  clang::SourceLocation where;  ///< Gets the caret.
  std::string text;             ///< Plain text, not a format.
  clang::SourceRange range = {};
  std::vector<Note> notes = {};
  std::vector<clang::FixItHint> fixes = {};
};

/// Recant's diagnostics, shown through Clang's engine. After an error nothing is emitted.
class Reporter {
 public:
  Reporter(clang::DiagnosticsEngine& engine, const clang::SourceManager& sources)
      : engine_(engine), sources_(sources) {}

  /// Shows `finding`, unless its line is allowed or the same text was already shown there.
  void report(const Finding& finding);
  void error(clang::SourceLocation where, std::string text) {
    report({.severity = Severity::error, .where = where, .text = std::move(text)});
  }

  /// Whether the line has a `// recant-allow` comment. In a macro, its use and its definition both count.
  [[nodiscard]] bool is_allowed(clang::SourceLocation where) const;

 private:
  clang::DiagnosticsEngine& engine_;
  const clang::SourceManager& sources_;
  std::set<std::pair<clang::SourceLocation, std::string>> shown_;
  mutable std::map<clang::FileID, bool> mentions_allow_;
};

}  // namespace recant::instrument

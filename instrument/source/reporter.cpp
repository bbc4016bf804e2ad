#include "source/reporter.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// The text from `where` to the end of its line.
StringRef rest_of_line(const SourceManager& sources, SourceLocation where) {
  const auto [file, offset] = sources.getDecomposedLoc(where);
  return sources.getBufferData(file).substr(offset).take_until([](char c) { return c == '\n' || c == '\r'; });
}

/// The offset just past the string or character literal that starts at `start`.
size_t skip_literal(StringRef line, size_t start) {
  for (size_t at = start + 1; at < line.size(); at += line[at] == '\\' ? 2 : 1) {
    if (line[at] == line[start]) return at + 1;
  }
  return start + 1;  // a digit separator, or a literal that goes on in the next line
}

bool has_allow_comment(StringRef line) {
  for (size_t at = 0; at < line.size();) {
    const StringRef rest = line.substr(at);
    if (rest.starts_with("//")) return rest.contains("recant-allow");
    if (rest.starts_with("/*") && rest.split("*/").first.contains("recant-allow")) return true;
    at = rest[0] == '"' || rest[0] == '\'' ? skip_literal(line, at) : at + 1;
  }
  return false;
}

}  // namespace

bool Reporter::is_allowed(SourceLocation where) const {
  if (where.isInvalid()) return false;
  const SourceLocation spots[] = {sources_.getExpansionLoc(where), sources_.getFileLoc(where),
                                  sources_.getSpellingLoc(where)};
  return llvm::any_of(spots, [&](SourceLocation at) {
    // Generated code can have very long lines, and rarely has this comment.
    const auto [mentions, is_new] = mentions_allow_.try_emplace(sources_.getFileID(at));
    if (is_new) mentions->second = sources_.getBufferData(mentions->first).contains("recant-allow");
    return mentions->second && has_allow_comment(rest_of_line(sources_, at));
  });
}

void Reporter::report(const Finding& finding) {
  if (is_allowed(finding.where) || !shown_.emplace(finding.where, finding.text).second) return;
  const auto level =
      finding.severity == Severity::error ? DiagnosticsEngine::Error : DiagnosticsEngine::Warning;
  engine_.Report(finding.where, engine_.getCustomDiagID(level, "%0"))
      << finding.text << finding.range << ArrayRef(finding.fixes);
  for (const Note& note : finding.notes) {
    engine_.Report(note.where, engine_.getCustomDiagID(DiagnosticsEngine::Note, "%0"))
        << note.text << ArrayRef(note.fixes);
  }
}

}  // namespace recant::instrument

#include "source/spelling.hpp"

#include <clang/Lex/Lexer.h>

namespace recant::instrument {
namespace {

using namespace clang;

/// Such a comma would split a macro argument in two.
bool has_bare_comma(StringRef text) {
  int depth = 0;
  for (const char c : text) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == ',' && depth <= 0) return true;
  }
  return false;
}

bool in_same_argument(const SourceManager& sources, SourceLocation a, SourceLocation b) {
  SourceLocation parameter_of_a;
  SourceLocation parameter_of_b;
  return sources.isMacroArgExpansion(a, &parameter_of_a) && sources.isMacroArgExpansion(b, &parameter_of_b) &&
         parameter_of_a == parameter_of_b;
}

}  // namespace

Spelling::Spelling(const Unit& unit) : unit_(unit), sources_(unit.sources) {
  for (const Token& token : unit.tokens.all()) {
    if (token.getLocation().isFileID()) continue;
    for (const SourceLocation origin : origins_of(token.getLocation())) ++copies_[origin];
  }
  for (const Token& token : unit.tokens.quoted_tokens()) {
    for (const SourceLocation origin : origins_of(token.getLocation())) quoted_.insert(origin);
  }
}

/// The macro name or parameter that `token` stands for, if it is the first token of that expansion.
SourceLocation Spelling::leave_at_start(SourceLocation token) const {
  SourceLocation outer;
  return sources_.isAtStartOfImmediateMacroExpansion(token, &outer) ? outer : SourceLocation();
}

SourceLocation Spelling::leave_at_end(SourceLocation token) const {
  const unsigned length =
      Lexer::MeasureTokenLength(sources_.getSpellingLoc(token), sources_, unit_.context.getLangOpts());
  SourceLocation outer;
  const bool at_end =
      sources_.isAtEndOfImmediateMacroExpansion(token.getLocWithOffset(static_cast<int>(length)), &outer);
  return at_end ? outer : SourceLocation();
}

void Spelling::collect_origins(SourceLocation token, llvm::DenseSet<SourceLocation>& seen) const {
  if (token.isInvalid() || !seen.insert(token).second || token.isFileID()) return;
  collect_origins(sources_.getImmediateSpellingLoc(token), seen);
  collect_origins(leave_at_start(token), seen);
}

/// Every place in a file where inserted text would end up just before `token`.
llvm::DenseSet<SourceLocation> Spelling::origins_of(SourceLocation token) const {
  llvm::DenseSet<SourceLocation> seen;
  collect_origins(token, seen);
  llvm::DenseSet<SourceLocation> origins;
  for (const SourceLocation where : seen) {
    if (where.isFileID()) origins.insert(where);
  }
  return origins;
}

/// Moves both ends of a range out of macros until they lie in one stretch of text.
std::optional<SourceRange> Spelling::lift(SourceLocation first, SourceLocation last) const {
  if (first.isInvalid() || last.isInvalid()) return std::nullopt;
  const FileID first_file = sources_.getFileID(first);
  const FileID last_file = sources_.getFileID(last);
  if (first.isFileID() && last.isFileID()) {
    return first_file == last_file ? std::optional(SourceRange(first, last)) : std::nullopt;
  }
  if (in_same_argument(sources_, first, last)) {
    return lift(sources_.getImmediateSpellingLoc(first), sources_.getImmediateSpellingLoc(last));
  }
  if (first_file == last_file) {
    if (auto whole_macro = lift(leave_at_start(first), leave_at_end(last))) return whole_macro;
    return SourceRange(sources_.getSpellingLoc(first), sources_.getSpellingLoc(last));
  }
  // An expansion is numbered after the one that holds it.
  const bool first_is_deeper = first.isMacroID() && (last.isFileID() || last_file < first_file);
  return first_is_deeper ? lift(leave_at_start(first), last) : lift(first, leave_at_end(last));
}

std::optional<SourceRange> Spelling::site_of(const Edit& edit) const {
  SourceLocation first = unit_.tokens.all()[edit.first].getLocation();
  SourceLocation last = unit_.tokens.all()[edit.last].getLocation();
  if (edit.kind != Edit::Kind::replacement) {  // An insertion on one side needs only that end.
    const LangOptions& language = unit_.context.getLangOpts();
    if (edit.after.empty()) {
      if (first.isMacroID()) Lexer::isAtStartOfMacroExpansion(first, sources_, language, &first);
      last = first;
    } else if (edit.before.empty()) {
      if (last.isMacroID()) Lexer::isAtEndOfMacroExpansion(last, sources_, language, &last);
      first = last;
    }
  }
  const std::optional<SourceRange> site = lift(first, last);
  if (!site || (first.isFileID() && last.isFileID())) return site;
  const bool around_invocation = site->getBegin() == sources_.getExpansionLoc(first);
  const bool usable = unit_.is_user(site->getBegin()) && !quoted_.contains(site->getBegin()) &&
                      !quoted_.contains(site->getEnd()) &&
                      !unit_.tokens.is_in_repeated_definition(site->getBegin()) &&
                      (around_invocation || !has_bare_comma(edit.before + edit.after));
  return usable ? site : std::nullopt;
}

}  // namespace recant::instrument

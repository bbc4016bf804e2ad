#include "source/plain_macros.hpp"

#include <clang/Lex/Lexer.h>

namespace recant::instrument {
namespace {

using namespace clang;

SourceLocation outside_arguments(const SourceManager& sources, SourceLocation where) {
  while (sources.isMacroArgExpansion(where)) where = sources.getImmediateSpellingLoc(where);
  return where;
}

/// The names of the plain macros that a token came out of, innermost first.
SmallVector<SourceLocation> plain_macros_around(const SourceManager& sources, SourceLocation token) {
  SmallVector<SourceLocation> names;
  for (token = outside_arguments(sources, token); token.isMacroID();) {
    const CharSourceRange use = sources.getImmediateExpansionRange(token);
    // A macro that takes its arguments from beyond the one that names it.
    if (sources.getFileID(use.getBegin()) != sources.getFileID(use.getEnd())) break;
    if (use.getBegin() == use.getEnd()) names.push_back(use.getBegin());
    token = outside_arguments(sources, use.getBegin());
  }
  return names;
}

std::optional<PlainMacro> expansion_of(const Unit& unit, SourceLocation name, TokenIndex first,
                                       const TokenEdits& edits) {
  const SourceManager& sources = unit.sources;
  const std::vector<Token>& tokens = unit.tokens.all();
  const auto comes_from_it = [&](TokenIndex index) {
    return index < tokens.size() &&
           llvm::is_contained(plain_macros_around(sources, tokens[index].getLocation()), name);
  };
  if (first > 0 && comes_from_it(first - 1)) return std::nullopt;
  const SourceLocation start = outside_arguments(sources, tokens[first].getLocation());
  TokenIndex last = first;
  for (TokenIndex index = first; comes_from_it(index); last = index++) {
    const SourceLocation where = tokens[index].getLocation();
    // A second copy of an argument, or what __LINE__, __COUNTER__ or pasting made.
    if (index != first && outside_arguments(sources, where) == start) return std::nullopt;
    if (sources.isWrittenInScratchSpace(sources.getSpellingLoc(where))) return std::nullopt;
    // The user's own definition may have been edited for its other uses.
    const TokenEdit edit = edits.lookup(index);
    const bool is_edited = !edit.before.empty() || !edit.after.empty();
    if (edit.replacement || (is_edited && unit.is_user(sources.getSpellingLoc(where)))) return std::nullopt;
    if ((index != first && !edit.before.empty()) || (!edit.after.empty() && comes_from_it(index + 1)))
      return std::nullopt;
  }
  const CharSourceRange spelled = CharSourceRange::getTokenRange(sources.getSpellingLoc(name));
  return PlainMacro{Lexer::getSourceText(spelled, sources, unit.context.getLangOpts()), last};
}

}  // namespace

std::optional<PlainMacro> plain_macro_at(const Unit& unit, TokenIndex first, const TokenEdits& edits) {
  const SmallVector<SourceLocation> names =
      plain_macros_around(unit.sources, unit.tokens.all()[first].getLocation());
  for (const SourceLocation name : llvm::reverse(names)) {
    if (auto macro = expansion_of(unit, name, first, edits)) return macro;
  }
  return std::nullopt;
}

}  // namespace recant::instrument

#include "source/expansion.hpp"

#include <clang/Lex/TokenConcatenation.h>

#include <set>

#include "source/plain_macros.hpp"
#include "source/text.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

class MacroWriter {
 public:
  MacroWriter(const Unit& unit, SourceLocation name)
      : unit_(unit), preprocessor_(unit.sema.getPreprocessor()), name_(name), line_(line_of(name)) {}

  /// Writes the token at `index`, or the plain macro that starts there, and returns the next index.
  TokenIndex write(TokenIndex index, const TokenEdits& edits) {
    const Token& token = unit_.tokens.all()[index];
    const std::optional<PlainMacro> macro = plain_macro_at(unit_, index, edits);
    const bool is_first = text_.empty();
    if (!advance_to(token.getLocation()) && !is_first && (macro || after_macro_ || needs_space(token)))
      text_ += ' ';
    const TokenEdit edit = edits.lookup(index);
    const TokenIndex last = macro ? macro->last : index;
    text_ += edit.before;
    text_ += macro ? macro->name.str() : edit.replacement.value_or(preprocessor_.getSpelling(token));
    text_ += edits.lookup(last).after;
    if (!macro) note_if_macro(token);
    after_macro_ = macro.has_value();
    second_last_ = std::exchange(last_, token);
    return last + 1;
  }

  void write_pragmas_before(TokenIndex index) {
    for (const TokenLog::Pragma& pragma : unit_.tokens.pragmas_before(index)) {
      // The real compiler may be GCC, which warns about Clang's pragmas.
      if (StringRef(pragma.text).starts_with("clang ")) continue;
      if (unit_.sources.getExpansionLoc(pragma.where) == name_)
        text_ += " _Pragma(" + string_literal(pragma.text) + ") ";
    }
  }

  std::string finish() {
    const TokenLog::Invocation invocation = unit_.tokens.invocation_at(name_);
    advance_to(invocation.last);
    std::string opening;
    std::string closing;
    for (const std::string& macro : macros_) {
      opening += "#pragma push_macro(" + string_literal(macro) + ")\n#undef " + macro + "\n";
      closing += "#pragma pop_macro(" + string_literal(macro) + ")\n";
    }
    for (unsigned i = 0; i < invocation.counter_uses; ++i) closing += "#if __COUNTER__\n#endif\n";
    return with_line(opening, name_) + text_ + with_line(closing, invocation.last);
  }

 private:
  [[nodiscard]] unsigned line_of(SourceLocation where) const {
    return unit_.sources.getSpellingLineNumber(unit_.sources.getFileLoc(where));
  }

  bool advance_to(SourceLocation where) {
    const unsigned line = line_of(where);
    if (line <= line_) return false;
    text_.append(line - line_, '\n');
    line_ = line;
    return true;
  }

  [[nodiscard]] bool needs_space(const Token& token) const {
    return token.hasLeadingSpace() || spacing_.AvoidConcat(second_last_, last_, token);
  }

  /// A macro that names itself was not expanded again, and must not be by the real compiler either.
  void note_if_macro(const Token& token) {
    const IdentifierInfo* name = token.getIdentifierInfo();
    if (name != nullptr && token.isExpandDisabled()) macros_.insert(name->getName().str());
  }

  [[nodiscard]] std::string with_line(const std::string& directives, SourceLocation next) const {
    return directives.empty() ? "" : "\n" + directives + line_directive(unit_.sources, next) + "\n";
  }

  const Unit& unit_;
  const Preprocessor& preprocessor_;
  TokenConcatenation spacing_{preprocessor_};
  SourceLocation name_;
  unsigned line_;
  bool after_macro_ = false;
  Token last_{};
  Token second_last_{};
  std::string text_;
  std::set<std::string> macros_;
};

}  // namespace

std::string write_out_macro(const Unit& unit, TokenIndex first, const TokenEdits& edits) {
  const std::vector<Token>& tokens = unit.tokens.all();
  const SourceLocation name = unit.sources.getExpansionLoc(tokens[first].getLocation());
  MacroWriter writer(unit, name);
  TokenIndex index = first;
  while (index < tokens.size() && unit.sources.getExpansionLoc(tokens[index].getLocation()) == name) {
    writer.write_pragmas_before(index);
    index = writer.write(index, edits);
  }
  writer.write_pragmas_before(index);
  return writer.finish();
}

}  // namespace recant::instrument

#include "source/directives.hpp"

#include <clang/Lex/Lexer.h>
#include <llvm/ADT/StringSwitch.h>

namespace recant::instrument {
namespace {

using namespace clang;
using Kind = Directive::Kind;
using Words = std::vector<StringRef>;

Kind kind_of(const Words& words) {
  if (words.empty()) return Kind::other;
  if (words[0] == "pragma") {
    if (words.size() == 2 && words[1] == "once") return Kind::once;
    return words.size() == 3 && words[2] == "system_header" ? Kind::system_header : Kind::other;
  }
  if (llvm::is_contained({"if", "ifdef", "ifndef"}, words[0])) return Kind::open;
  if (llvm::is_contained({"else", "elif", "elifdef", "elifndef"}, words[0])) return Kind::branch;
  return llvm::StringSwitch<Kind>(words[0])
      .Case("include", Kind::include)
      .Case("include_next", Kind::include_next)
      .Case("endif", Kind::close)
      .Default(Kind::other);
}

/// The macro X of `#ifndef X` or `#if !defined(X)`.
StringRef macro_tested_for_absence(Words words) {
  llvm::erase_if(words, [](StringRef word) { return word == "(" || word == ")"; });
  if (words.size() == 2 && words[0] == "ifndef") return words[1];
  return words.size() == 4 && words[0] == "if" && words[1] == "!" && words[2] == "defined" ? words[3] : "";
}

class Scanner {
 public:
  Scanner(const SourceManager& sources, FileID file, const LangOptions& language)
      : sources_(sources),
        text_(sources.getBufferData(file)),
        lexer_(file, sources.getBufferOrFake(file), sources, language) {}

  Directives run() {
    Token token{};
    for (lexer_.LexFromRawLexer(token); token.isNot(tok::eof); lexer_.LexFromRawLexer(token)) {
      if (token.is(tok::hash) && token.isAtStartOfLine()) {
        read_directive(token);
      } else if (depth_ == 0) {
        include_guard_ = "";
        may_start_include_guard_ = false;
      }
    }
    result_.has_matched_branches = depth_ == 0 && !underflowed_;
    if (!include_guard_.empty() && include_guard_is_defined_) mark_include_guard();
    return std::move(result_);
  }

 private:
  [[nodiscard]] unsigned offset_of(const Token& token) const {
    return sources_.getFileOffset(token.getLocation());
  }

  void read_directive(const Token& hash) {
    Directive directive{.begin = offset_of(hash), .headers = {}};
    Words words;
    lexer_.setParsingPreprocessorDirective(true);
    Token token{};
    for (;;) {
      const bool is_included = words.size() == 1 && words[0].starts_with("include");
      const bool is_tested = words.size() > 2 && words[words.size() - 2] == "__has_include";
      is_included ? lexer_.LexIncludeFilename(token) : void(lexer_.LexFromRawLexer(token));
      if (token.isOneOf(tok::eod, tok::eof)) break;
      words.push_back(text_.substr(offset_of(token), token.getLength()));
      if ((is_included || is_tested) && token.isOneOf(tok::header_name, tok::string_literal)) {
        directive.headers.push_back({offset_of(token), words.back()});
      }
    }
    directive.end = offset_of(token);
    directive.kind = kind_of(words);
    follow_include_guard(directive.kind, words);
    follow_depth(directive.kind);
    result_.list.push_back(std::move(directive));
  }

  /// An include guard is one conditional, with no #else, around all of the file, that defines the macro it
  /// tests.
  void follow_include_guard(Kind kind, const Words& words) {
    if (kind == Kind::once) return;
    if (std::exchange(may_start_include_guard_, false)) {
      include_guard_ = macro_tested_for_absence(words);
    } else if (depth_ == 0 || (depth_ == 1 && kind == Kind::branch)) {
      include_guard_ = "";
    } else if (depth_ == 1 && words.size() > 1 && words[1] == include_guard_) {
      include_guard_is_defined_ = words[0] == "define";
    }
  }

  void follow_depth(Kind kind) {
    if (kind == Kind::open) ++depth_;
    if (kind == Kind::close) --depth_;
    underflowed_ |= depth_ < 0;
    result_.has_pragma_once |= kind == Kind::once;
    result_.is_included_once |= kind == Kind::once && depth_ == 0;
  }

  void mark_include_guard() {
    if (!result_.has_matched_branches) return;
    const auto is_conditional = [](const Directive& directive) { return directive.kind != Kind::once; };
    llvm::find_if(result_.list, is_conditional)->is_include_guard = true;
    llvm::find_if(llvm::reverse(result_.list), is_conditional)->is_include_guard = true;
    result_.is_included_once = true;
  }

  const SourceManager& sources_;
  StringRef text_;
  Lexer lexer_;
  Directives result_;
  int depth_ = 0;
  bool underflowed_ = false;
  bool may_start_include_guard_ = true;
  bool include_guard_is_defined_ = false;
  StringRef include_guard_;
};

}  // namespace

Directives scan_directives(const SourceManager& sources, FileID file, const LangOptions& language) {
  return Scanner(sources, file, language).run();
}

}  // namespace recant::instrument

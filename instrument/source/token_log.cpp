#include "source/token_log.hpp"

#include <clang/Lex/MacroArgs.h>

namespace recant::instrument {

using namespace clang;

class TokenLog::Listener : public PPCallbacks {
 public:
  Listener(TokenLog& log, Preprocessor& preprocessor) : log_(log), preprocessor_(preprocessor) {}

  void FileChanged(SourceLocation where, FileChangeReason /*reason*/, SrcMgr::CharacteristicKind /*kind*/,
                   FileID /*previous*/) override {
    log_.is_paused_ = is_in_standard_header(log_.sources_, where);
  }

  void MacroExpands(const Token& name, const MacroDefinition& definition, SourceRange range,
                    const MacroArgs* arguments) override {
    if (log_.is_paused_) return;
    const SourceLocation last = log_.sources_.getExpansionRange(range.getEnd()).getEnd();
    const SourceLocation first = log_.sources_.getExpansionLoc(range.getBegin());
    // A macro inside another's arguments belongs to the outer invocation.
    if (first < outermost_ || log_.invocations_.lookup(outermost_).last < first) outermost_ = first;
    Invocation& invocation = log_.invocations_[outermost_];
    invocation.last = std::max(invocation.last, last);
    if (name.getIdentifierInfo()->isStr("__COUNTER__")) ++invocation.counter_uses;
    if (arguments != nullptr) note_quoted(*definition.getMacroInfo(), *arguments);
  }

  void MacroDefined(const Token& /*name*/, const MacroDirective* directive) override {
    const auto* previous = dyn_cast_or_null<DefMacroDirective>(directive->getPrevious());
    if (previous == nullptr) return;
    for (const MacroInfo* macro : {previous->getInfo(), directive->getMacroInfo()}) {
      log_.repeated_definitions_.emplace_back(macro->getDefinitionLoc(), macro->getDefinitionEndLoc());
    }
  }

  void PragmaDirective(SourceLocation where, PragmaIntroducerKind /*introducer*/) override {
    // For _Pragma too, the current lexer stands before the pragma's text.
    const auto* lexer = static_cast<const Lexer*>(preprocessor_.getCurrentLexer());
    if (lexer == nullptr) return;
    const StringRef rest = lexer->getBuffer().substr(lexer->getBufferLocation() - lexer->getBuffer().data());
    log_.pragmas_[log_.tokens_.size()].push_back({where, rest.split('\n').first.trim().str()});
  }

 private:
  void note_quoted(const MacroInfo& macro, const MacroArgs& arguments) {
    const ArrayRef<Token> body = macro.tokens();
    for (size_t i = 0; i < body.size(); ++i) {
      const IdentifierInfo* name = body[i].getIdentifierInfo();
      const int parameter = name ? macro.getParameterNum(name) : -1;
      if (parameter < 0) continue;
      const Token* start = arguments.getUnexpArgument(parameter);
      const ArrayRef<Token> argument(start, MacroArgs::getArgLength(start));
      if (argument.empty()) continue;
      // GNU's `, ## __VA_ARGS__` pastes nothing.
      const bool pasted_left = i > 1 && body[i - 1].is(tok::hashhash) && body[i - 2].isNot(tok::comma);
      if (i > 0 && body[i - 1].is(tok::hash)) llvm::append_range(log_.quoted_, argument);
      if (pasted_left) log_.quoted_.push_back(argument.front());
      if (i + 1 < body.size() && body[i + 1].is(tok::hashhash)) log_.quoted_.push_back(argument.back());
    }
  }

  TokenLog& log_;
  Preprocessor& preprocessor_;
  SourceLocation outermost_;
};

TokenLog::TokenLog(Preprocessor& preprocessor) : sources_(preprocessor.getSourceManager()) {
  preprocessor.addPPCallbacks(std::make_unique<Listener>(*this, preprocessor));
  preprocessor.setTokenWatcher([this, in_openmp = false](const Token& token) mutable {
    if (token.is(tok::annot_pragma_openmp)) in_openmp = true;
    if (token.is(tok::annot_pragma_openmp_end)) in_openmp = false;
    if (!is_paused_ && !in_openmp && !token.isAnnotation() && token.isNot(tok::eof)) tokens_.push_back(token);
  });
}

void TokenLog::keep_user_tokens(const Inclusions& inclusions) {
  const auto is_library = [&](const Token& token) { return !inclusions.is_user(token.getLocation()); };
  const std::vector<Token> tokens = std::exchange(tokens_, {});
  auto pragmas = std::exchange(pragmas_, decltype(pragmas_)());
  for (TokenIndex index = 0; index < tokens.size(); ++index) {
    if (is_library(tokens[index])) continue;
    if (auto found = pragmas.find(index); found != pragmas.end()) pragmas_[tokens_.size()] = found->second;
    indices_.try_emplace(tokens[index].getLocation(), tokens_.size());
    tokens_.push_back(tokens[index]);
  }
  llvm::erase_if(quoted_, is_library);
  llvm::erase_if(repeated_definitions_,
                 [&](SourceRange range) { return !inclusions.is_user(range.getBegin()); });
}

std::optional<TokenIndex> TokenLog::find(SourceLocation where) const {
  if (where.isInvalid()) return std::nullopt;
  if (auto found = indices_.find(where); found != indices_.end()) return found->second;
  // The parser splits a `>>` that closes two templates, and gives each half a location of its own.
  const auto whole = indices_.find(where.getLocWithOffset(-1));
  if (whole != indices_.end() && tokens_[whole->second].is(tok::greatergreater)) return whole->second;
  return std::nullopt;
}

const Token* TokenLog::before(SourceLocation where) const {
  const auto index = find(where);
  return index && *index > 0 ? &tokens_[*index - 1] : nullptr;
}

const Token* TokenLog::after(SourceLocation where) const {
  const auto index = find(where);
  return index && *index + 1 < tokens_.size() ? &tokens_[*index + 1] : nullptr;
}

ArrayRef<TokenLog::Pragma> TokenLog::pragmas_before(TokenIndex index) const {
  const auto found = pragmas_.find(index);
  return found == pragmas_.end() ? ArrayRef<Pragma>() : ArrayRef(found->second);
}

bool TokenLog::is_in_repeated_definition(SourceLocation where) const {
  return llvm::any_of(repeated_definitions_, [&](SourceRange range) { return range.fullyContains(where); });
}

}  // namespace recant::instrument

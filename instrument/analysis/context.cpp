#include "analysis/context.hpp"

#include <clang/AST/ExprCXX.h>
#include <clang/Lex/Lexer.h>

#include "source/api.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// Whether the innermost lambda around `place` is written as the argument of `outside` or `on_commit`.
bool is_process_lambda(const Place& place) {
  auto parents = llvm::reverse(place.parents);
  auto parent = llvm::find_if(parents, [](const Stmt* stmt) { return isa<LambdaExpr>(stmt); });
  if (parent == parents.end()) return false;
  parent = std::find_if_not(std::next(parent), parents.end(), [](const Stmt* stmt) {
    return isa<MaterializeTemporaryExpr, CXXBindTemporaryExpr, ImplicitCastExpr, ParenExpr>(stmt);
  });
  const auto* call = parent == parents.end() ? nullptr : dyn_cast<CallExpr>(*parent);
  return call != nullptr && (api_of(*call) == Api::outside || api_of(*call) == Api::on_commit);
}

}  // namespace

const CallExpr* call_of(const Expr& name, const Place& place) {
  for (const Stmt* parent : llvm::reverse(place.parents)) {
    if (isa<ImplicitCastExpr, ParenExpr>(parent)) continue;
    const auto* call = dyn_cast<CallExpr>(parent);
    return call != nullptr && call->getCallee()->IgnoreParenImpCasts() == &name ? call : nullptr;
  }
  return nullptr;
}

bool is_in_running_code(const Stmt& stmt, const Place& place) {
  const auto is_within = [&](const Stmt* root) {
    return root == &stmt || llvm::is_contained(place.parents, root);
  };
  if (place.function != nullptr && is_within(place.function->getBody())) return true;
  if (const auto* variable = dyn_cast_or_null<VarDecl>(place.owner)) return is_within(variable->getInit());
  if (const auto* field = dyn_cast_or_null<FieldDecl>(place.owner))
    return is_within(field->getInClassInitializer());
  const auto* constructor = dyn_cast_or_null<CXXConstructorDecl>(place.owner);
  return constructor != nullptr && llvm::any_of(constructor->inits(), [&](const CXXCtorInitializer* init) {
           return is_within(init->getInit());
         });
}

bool may_run_in_actor(const FunctionDecl* function, const Place& place) {
  if (function == nullptr) return true;
  if (function->isMain() || function->isConsteval() || function->isDependentContext()) return false;
  const auto* method = dyn_cast<CXXMethodDecl>(function);
  return method == nullptr || !method->getParent()->isLambda() || !is_process_lambda(place);
}

StringRef text_of(const Unit& unit, SourceRange range) {
  const SourceRange in_file(unit.sources.getFileLoc(range.getBegin()),
                            unit.sources.getFileLoc(range.getEnd()));
  return Lexer::getSourceText(CharSourceRange::getTokenRange(in_file), unit.sources,
                              unit.context.getLangOpts());
}

std::string spelling_of(const Unit& unit, SourceRange range) {
  const auto first = unit.tokens.find(range.getBegin());
  const auto last = unit.tokens.find(range.getEnd());
  std::string text;
  for (TokenIndex index = first.value_or(1); first && last && index <= *last; ++index) {
    const Token& token = unit.tokens.all()[index];
    const bool spaced = token.hasLeadingSpace() || token.isAtStartOfLine() || token.getLocation().isMacroID();
    if (spaced && index != *first) text += ' ';
    text += unit.sema.getPreprocessor().getSpelling(token);
  }
  return text;
}

bool has_directive(StringRef text) {
  for (text = text.split('\n').second; !text.empty(); text = text.split('\n').second) {
    if (text.ltrim(" \t").starts_with("#")) return true;
  }
  return false;
}

}  // namespace recant::instrument

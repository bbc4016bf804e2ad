#include "serialise/closures.hpp"

#include <llvm/ADT/StringExtras.h>

#include "analysis/context.hpp"
#include "source/invariant.hpp"
#include "source/walk.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool is_from_parameter_pack(const ValueDecl& variable) {
  const auto* function =
      isa<ParmVarDecl>(variable) ? dyn_cast<FunctionDecl>(variable.getDeclContext()) : nullptr;
  const FunctionDecl* pattern = function ? function->getTemplateInstantiationPattern() : nullptr;
  return pattern != nullptr && llvm::any_of(pattern->parameters(), [&](const ParmVarDecl* parameter) {
           return parameter->isParameterPack() && parameter->getDeclName() == variable.getDeclName();
         });
}

bool captures_new_pack(const LambdaExpr* lambda) {
  return llvm::any_of(lambda->captures(), [&](const LambdaCapture& capture) {
    return lambda->isInitCapture(&capture) && capture.getCapturedVar()->isParameterPack();
  });
}

}  // namespace

std::optional<std::string> ClosureDescriptions::type_of_initialiser(const VarDecl& capture) const {
  bool holds_lambda = false;  // Written a second time, it would be of another type.
  for_each_below(capture.getInit(),
                 [&](const Stmt& stmt) { return !(holds_lambda |= isa<LambdaExpr>(stmt)); });
  const Token* const name_end = unit_.tokens.after(capture.getLocation());
  if (holds_lambda || name_end == nullptr) return std::nullopt;

  // The AST does not always span the initialiser as it is written; the capture ends where its brackets close.
  const std::vector<Token>& tokens = unit_.tokens.all();
  const TokenIndex opener =
      present(unit_.tokens.find(name_end->getLocation()), "a neighbour of a token is in the log");
  const TokenIndex first = opener + 1;
  TokenIndex last = std::max(first, unit_.tokens.find(capture.getInit()->getEndLoc()).value_or(first));
  if (name_end->isNot(tok::equal)) {
    int depth = 0;
    for (TokenIndex index = opener; index <= last; ++index)
      depth += tokens[index].isOneOf(tok::l_paren, tok::l_brace) -
               tokens[index].isOneOf(tok::r_paren, tok::r_brace);
    if (depth == 0) --last;
  } else if (!tokens[last + 1].isOneOf(tok::comma, tok::r_square)) {
    return std::nullopt;
  }
  return "::recant::mpi::Copied<decltype((" +
         spelling_of(unit_, {tokens[first].getLocation(), tokens[last].getLocation()}) + "))>";
}

auto ClosureDescriptions::captures_of(const LambdaExpr& lambda) const -> std::optional<Captures> {
  Captures captures;
  std::vector<std::string> written_types;
  for (const LambdaCapture& capture : lambda.captures()) {
    std::optional<std::string> type;
    if (capture.getCaptureKind() == LCK_StarThis) {
      type = "decltype(*this)";
    } else if (capture.getCaptureKind() != LCK_ByCopy) {
      return std::nullopt;
    } else if (const ValueDecl& variable = *capture.getCapturedVar(); lambda.isInitCapture(&capture)) {
      type = type_of_initialiser(cast<VarDecl>(variable));
    } else {
      const std::string dots = is_from_parameter_pack(variable) ? "..." : "";
      type = "decltype(" + variable.getNameAsString() + ")" + dots;
      const auto& known = capture.isImplicit() ? captures.types : written_types;
      if (!dots.empty() && llvm::is_contained(known, *type)) continue;
      if (capture.isImplicit()) captures.implicit.push_back(variable.getNameAsString() + dots);
    }
    if (!type) return std::nullopt;
    (capture.isImplicit() ? captures.types : written_types).push_back(*type);
  }
  llvm::append_range(captures.types, written_types);
  return captures;
}

auto ClosureDescriptions::captures_of(const CXXRecordDecl& closure) const -> std::optional<Captures> {
  const auto found = lambdas_.find(closure.getLocation());
  if (found == lambdas_.end() || llvm::any_of(found->second, captures_new_pack)) return std::nullopt;
  std::optional<Captures> common;
  for (const LambdaExpr* lambda : found->second) {
    if (lambda->getLambdaClass()->isDependentContext()) continue;
    const std::optional<Captures> captures = captures_of(*lambda);
    if (!captures || (common && *common != *captures)) return std::nullopt;
    common = captures;
  }
  return common;
}

void ClosureDescriptions::describe(const CXXRecordDecl& closure) const {
  const Captures captures =
      present(captures_of(closure), "only a closure that can be described is described");
  const LambdaExpr& lambda = *lambdas_.find(closure.getLocation())->second.front();
  if (captures.types.size() > 1 && !captures.implicit.empty())
    unit_.edits.replace(lambda.getCaptureDefaultLoc(), llvm::join(captures.implicit, ", "));
  unit_.edits.wrap(lambda.getSourceRange(),
                   "::recant::mpi::closure<" + llvm::join(captures.types, ", ") + ">(", ")");
}

}  // namespace recant::instrument

#include "analysis/token_uses.hpp"

#include "analysis/evaluated.hpp"
#include "source/api.hpp"
#include "source/walk.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool is_token(const VarDecl* variable) {
  return variable && variable->hasLocalStorage() &&
         is_recant_class(variable->getType().getNonReferenceType(), "Checkpoint");
}

/// The token that `expression` names; null if it is anything else.
const VarDecl* token_of(const Expr* expression) {
  const auto* name = dyn_cast_or_null<DeclRefExpr>(expression ? expression->IgnoreParenImpCasts() : nullptr);
  const auto* variable = name ? dyn_cast<VarDecl>(name->getDecl()) : nullptr;
  return is_token(variable) ? variable : nullptr;
}

TokenUse::Kind kind_of_assignment(const Expr& value) {
  const Expr* bare = value.IgnoreUnlessSpelledInSource();
  const auto* list = dyn_cast<InitListExpr>(bare);
  if (list && list->getNumInits() == 1) return kind_of_assignment(*list->getInit(0));
  const auto* call = dyn_cast<CallExpr>(bare);
  return call && api_of(*call) == Api::check ? TokenUse::open : TokenUse::replace;
}

const CXXOperatorCallExpr* as_assignment(const Stmt& stmt) {
  const auto* call = dyn_cast<CXXOperatorCallExpr>(&stmt);
  return call && call->getOperator() == OO_Equal && token_of(call->getArg(0)) ? call : nullptr;
}

}  // namespace

TokenUses::TokenUses(const FunctionDecl& function) {
  for_each_evaluated(function.getBody(), [&](const Stmt& stmt) { read(stmt); });
}

const TokenUse* TokenUses::at(const Stmt* stmt) const {
  const auto found = uses_.find(stmt);
  return found != uses_.end() && tracks(found->second.token) ? &found->second : nullptr;
}

void TokenUses::read(const Stmt& stmt) {
  if (const auto* call = dyn_cast<CallExpr>(&stmt)) {
    read_call(*call);
  } else if (const auto* lambda = dyn_cast<LambdaExpr>(&stmt)) {
    read_lambda(*lambda);
  } else if (const auto* declarations = dyn_cast<DeclStmt>(&stmt)) {
    for (const Decl* decl : declarations->decls()) {
      if (const auto* variable = dyn_cast<VarDecl>(decl); is_token(variable)) read_declaration(*variable);
    }
  } else if (const auto* conversion = dyn_cast<CastExpr>(&stmt);
             conversion && token_of(conversion->getSubExpr())) {
    const Expr* name = conversion->getSubExpr()->IgnoreParenImpCasts();
    if (conversion->getCastKind() == CK_ToVoid) explained_.insert(name);
    if (conversion->getType().isConstQualified()) read_only_.insert(name);
  } else if (const auto* name = dyn_cast<DeclRefExpr>(&stmt); token_of(name) && !explained_.contains(name)) {
    add(stmt, {TokenUse::escape, token_of(name)});
    if (!name->getType().isConstQualified() && !read_only_.contains(name)) untracked_.insert(token_of(name));
  }
}

void TokenUses::read_call(const CallExpr& call) {
  const Api api = api_of(call);
  const Expr* operand = nullptr;
  if (const auto* query = dyn_cast<CXXMemberCallExpr>(&call)) {
    const CXXMethodDecl* method = query->getMethodDecl();
    if (method && method->isConst()) operand = query->getImplicitObjectArgument();
  } else if (as_assignment(call)) {
    operand = call.getArg(0);
    const VarDecl* token = token_of(operand);
    // A lambda that was made earlier, or the owner of a reference, may close the new token.
    const bool is_shared =
        captured_.contains(token) || token->getType()->isReferenceType() ||
        cast<DeclRefExpr>(operand->IgnoreParenImpCasts())->refersToEnclosingVariableOrCapture();
    add(call, {is_shared ? TokenUse::replace : kind_of_assignment(*call.getArg(1)), token});
  } else if ((api == Api::commit || api == Api::rollback) && token_of(call.getArg(0))) {
    operand = call.getArg(0);
    add(call, {api == Api::commit ? TokenUse::commit : TokenUse::rollback, token_of(operand)});
  }
  if (token_of(operand)) explained_.insert(operand->IgnoreParenImpCasts());
}

void TokenUses::read_declaration(const VarDecl& variable) {
  const Expr* value = variable.getInit();
  if (value) add(*value, {kind_of_assignment(*value), &variable});
  if (value && value->isLValue() && token_of(value)) captured_.insert(token_of(value));
}

void TokenUses::read_lambda(const LambdaExpr& lambda) {
  for (const Expr* value : lambda.capture_inits()) {
    const VarDecl* token = token_of(value);
    if (!token) continue;
    captured_.insert(token);
    read_only_.insert(value->IgnoreParenImpCasts());
  }
  for_each_below(lambda.getBody(), [&](const Stmt& stmt) {
    if (const CXXOperatorCallExpr* assignment = as_assignment(stmt)) {
      untracked_.insert(token_of(assignment->getArg(0)));
    }
    return !captured_.empty();
  });
}

void TokenUses::add(const Stmt& stmt, TokenUse use) {
  tokens_.insert(use.token);
  // `const Checkpoint& same = token;` is a declaration and an escape at once.
  if (!uses_.try_emplace(&stmt, use).second) untracked_.insert(use.token);
}

}  // namespace recant::instrument

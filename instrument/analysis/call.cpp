#include "analysis/call.hpp"

#include "analysis/vocabulary.hpp"
#include "source/api.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// Narrows a call of a virtual function to the one overrider that can run, if that is known.
void devirtualise(Call& call, bool is_qualified) {
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call.callee);
  if (!method || !method->isVirtual() || is_qualified || !call.object) return;
  const CXXMethodDecl* known = method->getDevirtualizedMethod(call.object->IgnoreParenImpCasts(), false);
  call.is_virtual = !known;
  if (known) call.callee = known;
}

Call from_call_expression(const CallExpr& expression) {
  Call call{.callee = expression.getDirectCallee(),
            .site = &expression,
            .where = expression.getExprLoc(),
            .arguments = {expression.getArgs(), expression.getNumArgs()}};
  const auto* method = dyn_cast_or_null<CXXMethodDecl>(call.callee);
  if (const auto* member_call = dyn_cast<CXXMemberCallExpr>(&expression)) {
    call.object = member_call->getImplicitObjectArgument();
  } else if (isa<CXXOperatorCallExpr>(expression) && method && !method->isExplicitObjectMemberFunction()) {
    call.object = call.arguments.front();
    call.arguments = call.arguments.drop_front();
  }
  const auto* member = dyn_cast<MemberExpr>(expression.getCallee()->IgnoreParens());
  devirtualise(call, member && member->hasQualifier());
  call.callee = definition_of(call.callee);
  return call;
}

void add_body(const FunctionDecl* function, Functions& out) {
  const FunctionDecl* definition = nullptr;
  if (function && function->hasBody(definition) && !definition->isDependentContext())
    out.push_back(definition);
}

bool is_clause(const CXXRecordDecl& record) {
  return is_in_recant(record) && is_one_of(identifier_of(record), {"When", "After"});
}

void add_call_operators(const CXXRecordDecl& record, Functions& out) {
  const auto name = record.getASTContext().DeclarationNames.getCXXOperatorName(OO_Call);
  const auto found = record.lookup(name);
  for (const NamedDecl* member : found) {
    const NamedDecl* target = member->getUnderlyingDecl();
    if (const auto* generic = dyn_cast<FunctionTemplateDecl>(target)) {
      for (const FunctionDecl* instance : generic->specializations()) add_body(instance, out);
    } else {
      add_body(dyn_cast<FunctionDecl>(target), out);
    }
  }
  if (!found.empty()) return;
  for (const CXXBaseSpecifier& base : record.bases()) {
    if (const CXXRecordDecl* parent = class_of(base.getType())) add_call_operators(*parent, out);
  }
  if (!is_clause(record)) return;
  for (const FieldDecl* part : record.fields()) {
    if (const CXXRecordDecl* handler = class_of(part->getType())) add_call_operators(*handler, out);
  }
}

/// Follows names, `&` and `?:` to the functions that an expression denotes.
void add_named_functions(const Expr& expression, Functions& out) {
  const Expr* bare = expression.IgnoreUnlessSpelledInSource()->IgnoreParenCasts();
  if (const auto* name = dyn_cast<DeclRefExpr>(bare)) {
    const auto* method = dyn_cast<CXXMethodDecl>(name->getDecl());
    if (!method || !method->isVirtual()) add_body(dyn_cast<FunctionDecl>(name->getDecl()), out);
  } else if (const auto* unary = dyn_cast<UnaryOperator>(bare)) {
    add_named_functions(*unary->getSubExpr(), out);
  } else if (const auto* choice = dyn_cast<ConditionalOperator>(bare)) {
    add_named_functions(*choice->getTrueExpr(), out);
    add_named_functions(*choice->getFalseExpr(), out);
  } else if (const auto* clause = dyn_cast<CallExpr>(bare)) {
    const CXXRecordDecl* record = class_of(clause->getType());
    if (!record || !is_clause(*record)) return;
    for (const Expr* part : clause->arguments()) add_named_functions(*part, out);
  }
}

}  // namespace

bool Call::is_indirect() const {
  const auto* expression = dyn_cast_or_null<CallExpr>(site);
  if (expression && isa<CXXPseudoDestructorExpr>(expression->getCallee()->IgnoreParens())) return false;
  return !callee || is_virtual;
}

const FunctionDecl* callee_of(const Stmt& stmt) {
  if (const auto* call = dyn_cast<CallExpr>(&stmt)) return call->getDirectCallee();
  if (const auto* construct = dyn_cast<CXXConstructExpr>(&stmt)) return construct->getConstructor();
  return nullptr;
}

std::optional<Call> as_call(const Stmt& stmt) {
  if (const auto* expression = dyn_cast<CallExpr>(&stmt)) return from_call_expression(*expression);
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&stmt)) {
    return Call{.callee = definition_of(construction->getConstructor()),
                .site = &stmt,
                .where = construction->getLocation(),
                .arguments = {construction->getArgs(), construction->getNumArgs()}};
  }
  if (const auto* inherited = dyn_cast<CXXInheritedCtorInitExpr>(&stmt)) {
    return Call{.callee = definition_of(inherited->getConstructor()),
                .site = &stmt,
                .where = inherited->getLocation()};
  }
  return std::nullopt;
}

std::optional<Call> destruction(QualType type, const Stmt* site, SourceLocation where) {
  if (type.isNull() || type->isReferenceType()) return std::nullopt;
  const CXXRecordDecl* record = class_of(QualType(type->getBaseElementTypeUnsafe(), 0));
  if (!record || record->hasTrivialDestructor() || !record->getDestructor()) return std::nullopt;
  return Call{.callee = definition_of(record->getDestructor()), .site = site, .where = where};
}

const FunctionDecl* definition_of(const FunctionDecl* function) {
  const FunctionDecl* definition = nullptr;
  return function && function->hasBody(definition) ? definition : function;
}

Functions call_operators(const CXXRecordDecl& record) {
  Functions bodies;
  add_call_operators(record, bodies);
  return bodies;
}

Functions bodies_of(const Expr& callable) {
  Functions bodies;
  if (const CXXRecordDecl* record = class_of(callable.getType())) add_call_operators(*record, bodies);
  add_named_functions(callable, bodies);
  return bodies;
}

ArrayRef<const Expr*> actor_and_arguments(const Call& call) {
  const size_t first = actor_index(*call.callee);
  invariant(first < call.arguments.size(), "a call that starts an actor names its function");
  return call.arguments.drop_front(first);
}

}  // namespace recant::instrument

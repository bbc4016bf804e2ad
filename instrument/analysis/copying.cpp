#include "analysis/copying.hpp"

#include "analysis/call.hpp"
#include "analysis/evaluated.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

const Expr* copied_value(const Expr* value) {
  for (;;) {
    value = value->IgnoreParenCasts();
    const auto* list = dyn_cast<InitListExpr>(value);
    const auto* construction = dyn_cast<CXXConstructExpr>(value);
    if (list && list->getNumInits() == 1) {
      value = list->getInit(0);
    } else if (construction && construction->getConstructor()->isCopyConstructor()) {
      value = construction->getArg(0);
    } else {
      return value;
    }
  }
}

bool is_original(const Expr* value) {
  const auto* name = dyn_cast<DeclRefExpr>(copied_value(value));
  return name && isa<ParmVarDecl>(name->getDecl());
}

/// What `value` is the member `field` of; null if it is something else.
const Expr* holder_of(const Expr* value, const FieldDecl& field) {
  const auto* member = dyn_cast<MemberExpr>(copied_value(value));
  return member && member->getMemberDecl() == &field ? member->getBase()->IgnoreParenImpCasts() : nullptr;
}

bool is_field_of_original(const Expr* value, const FieldDecl& field) {
  const Expr* holder = holder_of(value, field);
  return holder && is_original(holder);
}

/// What `stmt` assigns to `field` of the new object; null if it does something else.
const Expr* assigned_value(const Stmt& stmt, const FieldDecl& field) {
  const auto is_target = [&](const Expr* left) {
    return isa_and_nonnull<CXXThisExpr>(holder_of(left, field));
  };
  if (const auto* plain = dyn_cast<BinaryOperator>(&stmt); plain && plain->getOpcode() == BO_Assign) {
    return is_target(plain->getLHS()) ? plain->getRHS() : nullptr;
  }
  const auto* call = dyn_cast<CXXOperatorCallExpr>(&stmt);
  return call && call->getOperator() == OO_Equal && is_target(call->getArg(0)) ? call->getArg(1) : nullptr;
}

}  // namespace

const CXXConstructorDecl* own_copy_constructor(const CXXRecordDecl& record) {
  if (!record.hasUserDeclaredCopyConstructor()) return nullptr;
  for (const CXXConstructorDecl* constructor : record.ctors()) {
    if (constructor->isCopyConstructor() && constructor->isUserProvided()) {
      return cast<CXXConstructorDecl>(definition_of(constructor));
    }
  }
  return nullptr;
}

bool copies_as_is(const CXXConstructorDecl& constructor, const FieldDecl& field) {
  bool as_is = llvm::any_of(constructor.inits(), [&](const CXXCtorInitializer* initialiser) {
    return initialiser->getMember() == &field && is_field_of_original(initialiser->getInit(), field);
  });
  const auto* body = dyn_cast_or_null<CompoundStmt>(constructor.getBody());
  if (!body) return as_is;
  for (const Stmt* statement : body->body()) {
    for_each_evaluated(statement, [&](const Stmt& stmt) {
      const Expr* value = assigned_value(stmt, field);
      if (value) as_is = is_field_of_original(value, field) && (as_is || &stmt == statement);
    });
  }
  return as_is;
}

bool copies_as_is(const CXXConstructorDecl& constructor, const CXXBaseSpecifier& base) {
  return llvm::any_of(constructor.inits(), [&](const CXXCtorInitializer* initialiser) {
    return initialiser->isBaseInitializer() &&
           initialiser->getBaseClass()->getAsCXXRecordDecl() == base.getType()->getAsCXXRecordDecl() &&
           is_original(initialiser->getInit());
  });
}

}  // namespace recant::instrument

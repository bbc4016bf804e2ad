#include "analysis/stores.hpp"

#include <clang/AST/Attr.h>
#include <clang/AST/DeclTemplate.h>
#include <clang/AST/ExprCXX.h>

#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr CharUnits::QuantityType largest_copied_object = 256;

/// A template's argument would lose `may_alias`, or an alignment.
bool has_attributes(QualType type) {
  for (const auto* alias = type->getAs<TypedefType>(); alias != nullptr;
       alias = alias->desugar()->getAs<TypedefType>()) {
    if (alias->getDecl()->hasAttr<MayAliasAttr>() || alias->getDecl()->hasAttr<AlignedAttr>()) return true;
  }
  return false;
}

bool is_ordinary_field(const FieldDecl& field) {
  const RecordDecl& record = *field.getParent();
  return !field.isBitField() && !record.isUnion() && !field.hasAttr<PackedAttr>() &&
         !record.hasAttr<PackedAttr>() && !record.hasAttr<MaxFieldAlignmentAttr>();
}

/// The object that `part` is a field or an element of, if it is named through that.
const Expr* whole_of(const Expr& part) {
  const Expr* bare = part.IgnoreParenImpCasts();
  if (const auto* member = dyn_cast<MemberExpr>(bare)) {
    const bool is_inside = !member->isArrow() && !member->getMemberDecl()->getType()->isReferenceType();
    return is_inside ? member->getBase() : nullptr;
  }
  const auto* element = dyn_cast<ArraySubscriptExpr>(bare);
  const Expr* array = element != nullptr ? element->getBase()->IgnoreParenImpCasts() : nullptr;
  return array != nullptr && array->getType()->isArrayType() ? array : nullptr;
}

/// Whether a reference to `value` behaves as `value` does. Through a union, GCC lets only the name change
/// types.
bool can_be_bound(const Expr& value) {
  if (!value.isOrdinaryOrBitFieldObject() || value.refersToBitField()) return false;
  for (const Expr* part = &value; part != nullptr; part = whole_of(*part)) {
    const auto* member = dyn_cast<MemberExpr>(part->IgnoreParenImpCasts());
    const auto* field = member != nullptr ? dyn_cast<FieldDecl>(member->getMemberDecl()) : nullptr;
    if (has_attributes(part->getType()) || (field != nullptr && !is_ordinary_field(*field))) return false;
  }
  return true;
}

bool is_scalar(QualType type) {
  return type->isRealType() || type->isPointerType() || type->isEnumeralType();
}

bool is_string(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (standard_name(record) != "basic_string") return false;
  const Types arguments = type_arguments(*record);
  return arguments[0]->isCharType() && arguments[0].getAsString() == "char" &&
         standard_name(arguments[1]) == "char_traits" && standard_name(arguments[2]) == "allocator";
}

/// The type of `operand` before any conversion. Null for a braced list.
QualType written_type(const Expr& operand) {
  const Expr* written = operand.IgnoreUnlessSpelledInSource();
  const auto* construction = dyn_cast<CXXConstructExpr>(written);
  const bool is_list = isa<InitListExpr, CXXStdInitializerListExpr>(written) ||
                       (construction != nullptr && !isa<CXXTemporaryObjectExpr>(construction));
  return is_list ? QualType() : written->getType();
}

StoreForm form_of_built_in(const Expr& target, const Expr* operand) {
  if (!is_scalar(target.getType())) return StoreForm::none;
  if (operand == nullptr) return StoreForm::scalar;
  const QualType given = written_type(*operand);
  return !given.isNull() && (is_scalar(given) || given->isNullPtrType()) ? StoreForm::scalar
                                                                         : StoreForm::none;
}

StoreForm form_of_method(const CXXMethodDecl* method, const Expr& target, const Expr& operand,
                         const ASTContext& context) {
  const QualType given = method != nullptr ? written_type(operand) : QualType();
  if (given.isNull() || !can_be_bound(operand)) return StoreForm::none;
  const QualType type = target.getType();
  const OverloadedOperatorKind kind = method->getOverloadedOperator();
  if (is_string(type)) {
    const QualType parameter = method->getParamDecl(0)->getType();
    const bool is_text =
        is_string(given) || (parameter->isPointerType() && (given->isPointerType() || given->isArrayType()));
    const bool is_character = parameter->isCharType() && given->isCharType() && kind != OO_Equal;
    return is_text || is_character ? StoreForm::text : StoreForm::none;
  }
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  const bool copies_bytes =
      kind == OO_Equal && method->isTrivial() && record != nullptr && !record->isEmpty() &&
      record->isAggregate() && type.isTriviallyCopyableType(context) &&
      !record->hasUserDeclaredCopyAssignment() && record->hasSimpleCopyAssignment() &&
      record->hasSimpleCopyConstructor() && context.hasSameUnqualifiedType(given, type) &&
      context.getTypeSizeInChars(type).getQuantity() <= largest_copied_object;
  return copies_bytes ? StoreForm::bytes : StoreForm::none;
}

std::optional<Store> store_as_written(const Stmt& stmt, const ASTContext& context) {
  if (const auto* assignment = dyn_cast<BinaryOperator>(&stmt); assignment && assignment->isAssignmentOp())
    return Store{assignment->getLHS(), form_of_built_in(*assignment->getLHS(), assignment->getRHS())};
  if (const auto* step = dyn_cast<UnaryOperator>(&stmt); step && step->isIncrementDecrementOp())
    return Store{step->getSubExpr(), form_of_built_in(*step->getSubExpr(), nullptr)};
  if (const auto* call = dyn_cast<CXXOperatorCallExpr>(&stmt)) {
    const OverloadedOperatorKind kind = call->getOperator();
    if (!call->isAssignmentOp() && kind != OO_PlusPlus && kind != OO_MinusMinus) return std::nullopt;
    const Expr* target = call->getArg(0)->IgnoreImpCasts();
    const auto* method = dyn_cast_or_null<CXXMethodDecl>(call->getDirectCallee());
    return Store{target, call->isAssignmentOp() ? form_of_method(method, *target, *call->getArg(1), context)
                                                : StoreForm::none};
  }
  const auto* call = dyn_cast<CXXMemberCallExpr>(&stmt);
  const auto* member = call != nullptr ? dyn_cast<MemberExpr>(call->getCallee()) : nullptr;
  if (member == nullptr || member->isArrow() ||
      !is_one_of(identifier_of(*member->getMemberDecl()), {"append", "push_back"}))
    return std::nullopt;
  const Expr* target = member->getBase()->IgnoreImpCasts();
  const bool is_simple =
      call->getNumArgs() == 1 && !member->hasQualifier() && !member->hasExplicitTemplateArgs();
  return Store{target, is_simple ? form_of_method(call->getMethodDecl(), *target, *call->getArg(0), context)
                                 : StoreForm::none};
}

}  // namespace

std::optional<Store> as_store(const Stmt& stmt, const ASTContext& context) {
  std::optional<Store> store = store_as_written(stmt, context);
  if (!store) return store;
  const Expr& target = *store->target;
  if (!target.isLValue() || target.getType().hasQualifiers() || !can_be_bound(target))
    store->form = StoreForm::none;
  return store;
}

bool is_in_variable(const Expr& target) {
  const Expr* whole = &target;
  while (const Expr* larger = whole_of(*whole)) whole = larger;
  const auto* name = dyn_cast<DeclRefExpr>(whole->IgnoreParenImpCasts());
  if (name == nullptr) return false;
  const auto* binding = dyn_cast<BindingDecl>(name->getDecl());
  return !(binding != nullptr ? binding->getDecomposedDecl() : name->getDecl())->getType()->isReferenceType();
}

}  // namespace recant::instrument

#include "analysis/signature.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/vocabulary.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

QualType parameter_type(const Call& call, unsigned index) {
  if (call.callee)
    return index < call.callee->getNumParams() ? call.callee->getParamDecl(index)->getType() : QualType();
  const QualType pointee = cast<CallExpr>(call.site)->getCallee()->getType()->getPointeeType();
  const auto* prototype = pointee.isNull() ? nullptr : pointee->getAs<FunctionProtoType>();
  return prototype && index < prototype->getNumParams() ? prototype->getParamType(index) : QualType();
}

bool has_const_twin(const CXXMethodDecl& method) {
  return llvm::any_of(method.getParent()->lookup(method.getDeclName()), [&](const NamedDecl* overload) {
    const auto* twin = dyn_cast_or_null<CXXMethodDecl>(overload->getUnderlyingDecl()->getAsFunction());
    return twin && twin->isConst() && twin->getNumParams() == method.getNumParams();
  });
}

/// A constructor that takes a reference or a pointer mostly keeps it for later.
bool is_construction(const Call& call) { return isa_and_nonnull<CXXConstructorDecl>(call.callee); }

/// `std::move`, `std::addressof` and the like, which Clang never instantiates.
bool is_cast(const FunctionDecl* function) {
  return function && function->getBuiltinID() != 0 && function->getNumParams() == 1 &&
         (is_standard(*function) || identifier_of(*function) == "__builtin_addressof");
}

}  // namespace

bool is_judged_by_signature(const FunctionDecl& function) {
  if (!function.hasBody() || function.getBuiltinID() != 0 || function.isTrivial()) return true;
  if (!is_standard(function)) return false;
  // Function objects such as the range algorithms are empty.
  if (const CXXRecordDecl* record = class_of(function); record && !function.isStatic())
    return !record->isEmpty();
  return llvm::any_of(function.parameters(),
                      [](const ParmVarDecl* each) { return is_stream(each->getType()); });
}

bool changes_object(const FunctionDecl& function) {
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  if (!method || method->isStatic() || method->isConst() || isa<CXXConstructorDecl>(method)) return false;
  return method->getOverloadedOperator() == OO_Equal || !has_const_twin(*method);
}

bool changes_argument(const Call& call, unsigned index) {
  const QualType type = parameter_type(call, index);
  const auto* reference = type.isNull() ? nullptr : type->getAs<ReferenceType>();
  if (!reference || is_cast(call.callee)) return false;
  const QualType value = reference->getPointeeType();
  if (value.isConstQualified() || value->isFunctionType()) return false;
  if (type->isRValueReferenceType()) {
    const CXXRecordDecl* record = class_of(value);
    return record && !record->isTriviallyCopyable();
  }
  // A forwarding reference that is bound to an lvalue is spelled `&&`, and only reads.
  return reference->isSpelledAsLValue() && !is_construction(call);
}

bool changes_pointee(const Call& call, unsigned index) {
  const QualType type = parameter_type(call, index);
  if (type.isNull() || !type->isPointerType() || is_construction(call) || is_cast(call.callee)) return false;
  // A pointer that stands for a template parameter is a value or an input iterator.
  if (type->getAs<SubstTemplateTypeParmType>()) return false;
  const QualType pointee = type->getPointeeType();
  return !pointee.isConstQualified() && !pointee->isFunctionType();
}

bool copies_argument(const Call& call, unsigned index) {
  const QualType type = parameter_type(call, index);
  if (type.isNull() || !type->isLValueReferenceType() || !call.callee || !is_standard(*call.callee))
    return false;
  return is_construction(call) || changes_object(*call.callee);
}

bool is_stream(QualType type) {
  const CXXRecordDecl* record = class_of(type);
  if (!record) return false;
  return is_one_of(standard_name(record), {"ios_base", "basic_streambuf"}) ||
         llvm::any_of(record->bases(),
                      [](const CXXBaseSpecifier& base) { return is_stream(base.getType()); });
}

}  // namespace recant::instrument

// The part of Origins that crosses calls.
#include "analysis/evaluated.hpp"
#include "analysis/origins.hpp"
#include "analysis/signature.hpp"
#include "analysis/vocabulary.hpp"
#include "source/api.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// What a pointer or reference leads to; any other type itself.
const Type* target_of(QualType type) {
  const QualType pointee = type->getPointeeType();
  return (pointee.isNull() ? type : pointee).getCanonicalType().getTypePtr();
}

/// Whether a value of type `input` can be what `part` was made from.
bool fits(const SharedPart& part, QualType input) {
  const CXXRecordDecl* wanted = class_of(QualType(target_of(part.type), 0));
  const CXXRecordDecl* given = class_of(QualType(target_of(input), 0));
  return target_of(part.type) == target_of(input) || (wanted && given && given->isDerivedFrom(wanted));
}

/// The output iterator of a member template that takes one and returns it.
const Expr* argument_handed_back(const Call& call) {
  if (!call.callee->getPrimaryTemplate()) return nullptr;
  const QualType result = call.callee->getReturnType();
  if (!result->getAs<SubstTemplateTypeParmType>()) return nullptr;
  const auto* found = llvm::find_if(call.arguments, [&](const Expr* argument) {
    return argument->getType().getCanonicalType() == result.getCanonicalType();
  });
  return found == call.arguments.end() ? nullptr : *found;
}

QualType object_type(const Call& call) {
  const QualType type = call.object->IgnoreParenImpCasts()->getType();
  return type->isPointerType() ? type->getPointeeType() : type;
}

}  // namespace

Origin Origins::object_of(const Call& call) {
  if (call.destroyed) return storage_of(*call.destroyed, nullptr);
  if (const auto* construction = dyn_cast_or_null<CXXConstructExpr>(call.site))
    return storage_of(*construction);
  if (!call.object) return {};
  return call.object->getType()->isPointerType() ? referent_of(*call.object) : storage_of(*call.object);
}

bool Origins::is_given_to(const FunctionDecl& callee, const Origin& origin) {
  if (origin.kind == Origin::Kind::object) return origin.root == class_of(callee);
  return isa_and_nonnull<ParmVarDecl>(origin.root) && origin.root->getDeclContext() == &callee;
}

Origin Origins::bind(const Origin& origin, const Call& call) {
  if (origin.kind == Origin::Kind::object) return through(object_of(call), origin.depth);
  const auto& parameter = present(dyn_cast_or_null<ParmVarDecl>(origin.root),
                                  "a callee is given its object and its parameters only");
  const unsigned index = parameter.getFunctionScopeIndex();
  if (index >= call.arguments.size()) return {};
  Origin bound = through(storage_of(*call.arguments[index]), origin.depth);
  bound.is_sure &= origin.is_sure;
  return bound;
}

/// The storage of a result that is a reference, and the referent of any other.
Origin Origins::result_of(const Call& call) {
  if (!call.callee) return {};
  if (const auto* construction = dyn_cast<CXXConstructExpr>(call.site)) {
    if (construction->getConstructor()->isCopyOrMoveConstructor())
      return referent_of(*call.arguments.front());
    return referent_of_new_value(construction->getType(), call.arguments);
  }
  if (api_of(call.callee) == Api::outside) {
    const Functions bodies = bodies_of(*call.arguments.front());
    const Origin result = bodies.empty() ? Origin() : returned_by(*bodies.front());
    return result.kind == Origin::Kind::unknown
               ? Origin{Origin::Kind::process, call.callee, cast<Expr>(call.site)}
               : result;
  }
  if (is_in_recant(*call.callee)) return {};
  if (call.is_virtual || is_judged_by_signature(*call.callee)) return result_by_signature(call);
  const Origin returned = returned_by(*call.callee);
  return is_given_to(*call.callee, returned) ? bind(returned, call) : returned;
}

Origin Origins::result_by_signature(const Call& call) {
  const auto& result = *cast<Expr>(call.site);
  const bool standard = is_standard(*call.callee);
  if (call.object) {
    const Origin object = object_of(call);
    // Of a class that cannot be seen, only a reference is sure to lead to the object's own memory.
    if (!standard) return result.isGLValue() ? object : Origin();
    if (const Expr* handed_back = argument_handed_back(call)) return referent_of(*handed_back);
    const bool is_itself = result.isGLValue() && (class_of(result.getType()) == class_of(*call.callee) ||
                                                  identifier_of(*call.callee) == "base");
    return is_handle(object_type(call)) && !is_itself ? through(object) : object;
  }
  if (call.callee->getBuiltinID() != 0 && call.arguments.size() == 1) {
    const Expr& operand = *call.arguments.front();
    return operand.isGLValue() ? storage_of(operand) : Origin();
  }
  // A function without arguments can only return a reference to something static.
  if (!standard && call.arguments.empty() && result.isLValue())
    return {Origin::Kind::process, call.callee, &result};
  return {};
}

Origin Origins::returned_by(const FunctionDecl& function) {
  if (const auto [entry, is_new] = returns_.try_emplace(&function); !is_new) return entry->second;
  enter(function);
  std::optional<Origin> result;
  for_each_evaluated(function, [&](const Stmt& stmt) {
    const auto* exit = dyn_cast<ReturnStmt>(&stmt);
    const Expr* value = exit ? exit->getRetValue() : nullptr;
    if (!value) return;
    Origin origin = function.getReturnType()->isReferenceType() ? storage_of(*value) : referent_of(*value);
    const bool is_own = origin.kind == Origin::Kind::local && origin.root->getDeclContext() == &function;
    if (origin.kind == Origin::Kind::temporary || (is_own && !isa<ParmVarDecl>(origin.root))) origin = {};
    result = result ? either(*result, origin) : origin;
  });
  return returns_[&function] = result.value_or(Origin());
}

/// What a value refers to that was constructed or aggregated from `inputs`.
Origin Origins::referent_of_new_value(QualType type, ArrayRef<const Expr*> inputs) {
  const std::vector<SharedPart>& parts = references_in(type);
  if (inputs.empty() || parts.empty()) return {};
  const SharedPart& part = parts.front();
  // Origins do not tell fields apart, so several must be of one type and come from one place, like a range.
  const auto is_alike = [&](const SharedPart& other) {
    return target_of(other.type) == target_of(part.type);
  };
  if (!llvm::all_of(parts, is_alike)) return {};
  const Expr& first = *inputs.front();
  if (part.kind == SharedPart::Kind::shared_owner && part.path.empty()) {
    const bool shares = standard_name(first.getType()).ends_with("_ptr");
    return shares ? referent_of(first) : Origin();
  }
  if (part.path.empty() || (!part.is_in_element && !standard_name(type).empty())) return handed_over(first);
  if (standard_name(first.getType()) == "initializer_list") return through(referent_of(first));
  std::optional<Origin> result;
  size_t sources = 0;
  for (const Expr* input : inputs) {
    const bool is_nested = !references_in(input->getType()).empty() && isa<InitListExpr>(input);
    if (!is_nested && !fits(part, input->getType())) continue;
    result = result ? either(*result, handed_over(*input)) : handed_over(*input);
    ++sources;
  }
  const bool is_ambiguous = parts.size() > 1 && (sources < parts.size() || !result->is_sure);
  return result && !is_ambiguous ? *result : Origin();
}

Origin Origins::handed_over(const Expr& input) {
  return is_handle(input.getType()) || !input.isGLValue() ? referent_of(input) : storage_of(input);
}

}  // namespace recant::instrument

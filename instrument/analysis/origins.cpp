#include "analysis/origins.hpp"

#include "analysis/copying.hpp"
#include "analysis/vocabulary.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr unsigned deepest_nesting = 500;  // Keeps generated code from overflowing the stack.
constexpr unsigned deepest_origin = 3;

/// Steps over the nodes that stand for their operand.
const Expr& unwrap(const Expr& expression) {
  const Expr* bare = expression.IgnoreParens();
  if (const auto* full = dyn_cast<FullExpr>(bare)) return unwrap(*full->getSubExpr());
  if (const auto* bound = dyn_cast<CXXBindTemporaryExpr>(bare)) return unwrap(*bound->getSubExpr());
  if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(bare)) return unwrap(*argument->getExpr());
  if (const auto* member = dyn_cast<CXXDefaultInitExpr>(bare)) return unwrap(*member->getExpr());
  const auto* list = dyn_cast<InitListExpr>(bare);
  if (list && list->isSemanticForm() && list->isTransparent()) return unwrap(*list->getInit(0));
  const auto* comma = dyn_cast<BinaryOperator>(bare);
  return comma && comma->isCommaOp() ? unwrap(*comma->getRHS()) : *bare;
}

Origin deeper(Origin origin) {
  origin.depth = std::min(origin.depth + 1, deepest_origin);
  return origin;
}

}  // namespace

bool Origin::is_constant() const {
  if (kind != Kind::process || depth > 0 || !variable()) return false;
  const ASTContext& context = root->getASTContext();
  const QualType type = context.getBaseElementType(variable()->getType());
  const CXXRecordDecl* record = class_of(type);
  return type.isConstQualified() && type.isTriviallyCopyableType(context) &&
         !(record && record->hasMutableFields());
}

Origin Origins::storage_of(const Expr& expression) {
  return remember(storage_, unwrap(expression), &Origins::trace_storage);
}

Origin Origins::referent_of(const Expr& expression) {
  if (expression.getType()->isArrayType() && expression.isLValue()) return storage_of(expression);
  if (references_in(expression.getType()).empty()) return {};
  return remember(referents_, unwrap(expression), &Origins::trace_referent);
}

Origin Origins::remember(Memo& memo, const Expr& expression, Origin (Origins::*trace)(const Expr&)) {
  if (nesting_ == deepest_nesting) return {};
  const auto [entry, is_new] = memo.try_emplace(&expression);
  if (!is_new) return entry->second;
  ++nesting_;
  const Origin origin = (this->*trace)(expression);
  --nesting_;
  return memo[&expression] = origin;
}

Origin Origins::storage_of(const ValueDecl& declared, const Expr* use) {
  if (const auto* binding = dyn_cast<BindingDecl>(&declared)) {
    return binding->getBinding() ? storage_of(*binding->getBinding()) : Origin();
  }
  const auto* variable = dyn_cast<VarDecl>(&declared);
  if (!variable) return {};
  if (variable->hasGlobalStorage()) return {Origin::Kind::process, variable, use};
  if (variable->getType()->isReferenceType() && !isa<ParmVarDecl>(variable) && variable->getInit()) {
    return storage_of(*variable->getInit());
  }
  return {Origin::Kind::local, variable, use};
}

Origin Origins::trace_storage(const Expr& expression) {
  if (!expression.isGLValue()) return {Origin::Kind::temporary, nullptr, &expression};
  if (const auto* name = dyn_cast<DeclRefExpr>(&expression)) {
    const Expr* original = locals_.captured_copy(*name);
    return original ? Origin{Origin::Kind::temporary, nullptr, original} : storage_of(*name->getDecl(), name);
  }
  if (const auto* member = dyn_cast<MemberExpr>(&expression)) return trace_member(*member);
  if (const auto* conversion = dyn_cast<CastExpr>(&expression)) return storage_of(*conversion->getSubExpr());
  if (const auto* made = dyn_cast<MaterializeTemporaryExpr>(&expression))
    return storage_of(*made->getSubExpr());
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(&expression))
    return referent_of(*element->getBase());
  if (const auto* unary = dyn_cast<UnaryOperator>(&expression)) {
    return unary->getOpcode() == UO_Deref ? referent_of(*unary->getSubExpr())
                                          : storage_of(*unary->getSubExpr());
  }
  if (const auto* binary = dyn_cast<BinaryOperator>(&expression)) {
    return binary->getOpcode() == BO_PtrMemI ? referent_of(*binary->getLHS()) : storage_of(*binary->getLHS());
  }
  if (const auto* choice = dyn_cast<ConditionalOperator>(&expression)) {
    return either(storage_of(*choice->getTrueExpr()), storage_of(*choice->getFalseExpr()));
  }
  if (isa<StringLiteral, PredefinedExpr>(expression)) return {Origin::Kind::literal};
  const std::optional<Call> call = as_call(expression);
  return call ? result_of(*call) : Origin();
}

Origin Origins::trace_member(const MemberExpr& member) {
  const ValueDecl& declared = *member.getMemberDecl();
  if (isa<VarDecl>(declared)) return storage_of(declared, &member);
  const Origin holder = member.isArrow() ? referent_of(*member.getBase()) : storage_of(*member.getBase());
  return declared.getType()->isReferenceType() ? through(holder) : holder;
}

Origin Origins::trace_referent(const Expr& expression) {
  if (expression.isGLValue()) return through(storage_of(expression));
  if (isa<CXXThisExpr>(expression))
    return {Origin::Kind::object, expression.getType()->getPointeeCXXRecordDecl()};
  if (const auto* conversion = dyn_cast<CastExpr>(&expression)) return trace_cast(*conversion);
  if (const auto* unary = dyn_cast<UnaryOperator>(&expression)) {
    return unary->getOpcode() == UO_AddrOf ? storage_of(*unary->getSubExpr())
                                           : referent_of(*unary->getSubExpr());
  }
  if (const auto* offset = dyn_cast<BinaryOperator>(&expression)) {
    return referent_of(offset->getLHS()->getType()->isPointerType() ? *offset->getLHS() : *offset->getRHS());
  }
  if (const auto* choice = dyn_cast<ConditionalOperator>(&expression)) {
    return either(referent_of(*choice->getTrueExpr()), referent_of(*choice->getFalseExpr()));
  }
  if (const auto* list = dyn_cast<CXXStdInitializerListExpr>(&expression))
    return storage_of(*list->getSubExpr());
  if (const auto* list = dyn_cast<InitListExpr>(&expression)) {
    return referent_of_new_value(list->getType(), {list->getInits(), list->getNumInits()});
  }
  const std::optional<Call> call = as_call(expression);
  return call ? result_of(*call) : Origin();
}

Origin Origins::trace_cast(const CastExpr& conversion) {
  const Expr& operand = *conversion.getSubExpr();
  return conversion.getCastKind() == CK_ArrayToPointerDecay ? storage_of(operand) : referent_of(operand);
}

Origin Origins::through(Origin origin, unsigned times) {
  for (; times > 0; --times) {
    const bool was_sure = origin.is_sure;
    origin = step_through(origin);
    origin.is_sure &= was_sure;
  }
  return origin;
}

Origin Origins::step_through(const Origin& origin) {
  if (origin.kind == Origin::Kind::unknown || origin.kind == Origin::Kind::literal) return origin;
  if (origin.kind == Origin::Kind::temporary) return referent_of(*origin.use);
  if (origin.depth > 0 || origin.kind == Origin::Kind::process) return deeper(origin);
  if (origin.kind == Origin::Kind::local) return step_through_local(origin);
  const auto& record = *cast<CXXRecordDecl>(origin.root);
  const bool is_container = own_copy_constructor(record) && !find_member(record, "iterator_category");
  return is_container ? origin : deeper(origin);
}

Origin Origins::step_through_local(const Origin& origin) {
  const VarDecl& variable = present(origin.variable(), "a local origin is a variable");
  if (references_in(variable.getType().getNonReferenceType()).empty()) return origin;
  const Expr* first = isa<ParmVarDecl>(variable) ? nullptr : variable.getInit();
  const std::optional<const Expr*> assigned = locals_.assigned_before(variable, origin.use);
  if (!assigned && !first) return deeper(origin);
  const Expr* value = assigned.value_or(first);
  const Origin referent = value ? referent_of(*value) : Origin();
  return referent.kind == Origin::Kind::unknown && !assigned ? deeper(origin) : referent;
}

Origin Origins::either(const Origin& first, const Origin& second) {
  const auto lasts = [](const Origin& origin) {
    return origin.is_sure && (origin.kind == Origin::Kind::process || origin.kind == Origin::Kind::literal);
  };
  // A write cannot go to a constant, so it goes to the other.
  const auto weight = [](const Origin& origin) {
    const bool is_inert = origin.is_constant() && shared_parts(origin.variable()->getType()).empty();
    return is_inert ? Origin::Kind::literal : origin.kind;
  };
  Origin chosen = weight(second) > weight(first) ? second : first;
  const bool same = first.kind == second.kind && first.root == second.root && first.is_sure && second.is_sure;
  chosen.is_sure = same || (lasts(first) && lasts(second));
  return chosen;
}

const std::vector<SharedPart>& Origins::references_in(QualType type) {
  const auto [entry, is_new] = references_.try_emplace(type.getCanonicalType().getTypePtr());
  if (is_new) {
    entry->second = shared_parts(type);
    std::erase_if(entry->second, [](const SharedPart& part) { return !part.refers(); });
  }
  return entry->second;
}

bool Origins::is_handle(QualType type) {
  const std::vector<SharedPart>& parts = references_in(type);
  return !parts.empty() && !parts.front().is_in_element;
}

}  // namespace recant::instrument

#include "analysis/erased.hpp"

#include "analysis/evaluated.hpp"
#include "analysis/signature.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool is_wrapper(QualType type) {
  return is_one_of(standard_name(type), {"function", "copyable_function", "any"});
}

bool holds_wrapper(QualType type) {
  return standard_name(type) == "initializer_list" ||
         llvm::any_of(shared_parts(type.getNonReferenceType()),
                      [](const SharedPart& part) { return part.kind == SharedPart::Kind::erased; });
}

bool is_closure(QualType type) {
  const CXXRecordDecl* record = class_of(type);
  return record && record->isLambda();
}

/// The variable or member that `object` is, or is an element or a member of.
const ValueDecl* place_of(const Expr& object) {
  const Expr* bare = object.IgnoreParenImpCasts();
  if (const auto* name = dyn_cast<DeclRefExpr>(bare)) return name->getDecl();
  if (const auto* member = dyn_cast<MemberExpr>(bare)) {
    return member->isArrow() ? member->getMemberDecl() : place_of(*member->getBase());
  }
  const std::optional<Call> access = as_call(*bare);
  return access && access->object ? place_of(*access->object) : nullptr;
}

}  // namespace

std::vector<ErasedValues::Value> ErasedValues::contents_of(Value holder) {
  Search search;
  for (search.pending.push_back(holder); !search.pending.empty();) {
    const Value next = search.pending.back();
    search.pending.pop_back();
    if (search.seen.insert(next.expression).second && holds_wrapper(next.expression->getType()))
      step(next, search);
  }
  return std::move(search.contents);
}

void ErasedValues::step(Value holder, Search& search) {
  const Expr& expression = *holder.expression;
  const std::optional<Call> call = as_call(expression);
  if (isa<CXXConstructExpr>(expression) && is_wrapper(expression.getType()) && call->arguments.size() == 1 &&
      !is_wrapper(call->arguments.front()->getType())) {
    search.contents.push_back({call->arguments.front(), holder.function});
  } else if (const auto* name = dyn_cast<DeclRefExpr>(&expression)) {
    if (const auto* variable = dyn_cast<VarDecl>(name->getDecl())) follow_variable(*variable, holder, search);
  } else if (const auto* member = dyn_cast<MemberExpr>(&expression); member && member->isArrow()) {
    follow_stores(*member->getMemberDecl(), search);
  } else if (call && call->callee && isa<CallExpr>(expression) &&
             graph_.provider(*call->callee) == Provider::user) {
    return for_each_evaluated(*call->callee, [&](const Stmt& stmt) {
      const auto* exit = dyn_cast<ReturnStmt>(&stmt);
      if (exit && exit->getRetValue()) search.pending.push_back({exit->getRetValue(), call->callee});
    });
  }
  if (call && call->object) search.pending.push_back({call->object, holder.function});
  for_each_operand(expression, [&](const Stmt& operand) {
    if (const auto* part = dyn_cast<Expr>(&operand)) search.pending.push_back({part, holder.function});
  });
}

void ErasedValues::follow_variable(const VarDecl& variable, Value use, Search& search) {
  origins_.enter(*use.function);
  if (const Expr* assigned = origins_.locals().assigned_before(variable, use.expression).value_or(nullptr)) {
    const Value value{assigned, use.function};
    if (is_wrapper(variable.getType()) && !is_wrapper(assigned->getType())) search.contents.push_back(value);
    return search.pending.push_back(value);
  }
  if (!is_wrapper(variable.getType())) follow_stores(variable, search);
  const auto* parameter = dyn_cast<ParmVarDecl>(&variable);
  if (!parameter) {
    if (variable.getInit()) search.pending.push_back({variable.getInit(), use.function});
    return;
  }
  const auto* home = dyn_cast<FunctionDecl>(parameter->getDeclContext());
  if (!home) return;
  for (const auto& [caller, call] : graph_.uses_of(*home)) {
    const unsigned index = parameter->getFunctionScopeIndex();
    if (call->callee == home && index < call->arguments.size()) {
      search.pending.push_back({call->arguments[index], caller});
    }
  }
}

void ErasedValues::follow_stores(const ValueDecl& place, Search& search) {
  if (!std::exchange(is_indexed_, true)) {
    for (const FunctionDecl* function : graph_.user_functions()) index_stores(*function);
  }
  if (!search.seen.insert(&place).second) return;
  for (const Store& store : stores_.lookup(&place)) {
    if (store.is_content) search.contents.push_back(store.value);
    search.pending.push_back(store.value);
  }
}

void ErasedValues::index_stores(const FunctionDecl& function) {
  if (const auto* constructor = dyn_cast<CXXConstructorDecl>(&function)) {
    for (const CXXCtorInitializer* initialiser : constructor->inits()) {
      const FieldDecl* member = initialiser->getMember();
      if (member) stores_[member].push_back({{initialiser->getInit(), &function}, false});
    }
  }
  for (const Call& call : graph_.calls_in(function)) {
    if (!call.object || !call.callee || !changes_object(*call.callee)) continue;
    if (!is_standard(*call.callee) && call.callee->getOverloadedOperator() != OO_Equal) continue;
    const ValueDecl* place = place_of(*call.object);
    if (!place) continue;
    for (const Expr* argument : call.arguments) {
      const QualType type = argument->getType();
      const bool is_content = is_closure(type) || (is_wrapper(call.object->getType()) && !is_wrapper(type));
      stores_[place].push_back({{argument, &function}, is_content});
    }
  }
}

}  // namespace recant::instrument

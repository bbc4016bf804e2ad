#include "analysis/call_graph.hpp"

#include "analysis/evaluated.hpp"
#include "source/walk.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

void add(std::optional<Call> call, std::vector<Call>& out) {
  if (call) out.push_back(*call);
}

void add_handlers(const Call& receive, std::vector<Call>& out) {
  for (const Expr* clause : receive.arguments) {
    for (const FunctionDecl* handler : bodies_of(*clause)) {
      out.push_back({.callee = handler, .site = clause, .where = clause->getBeginLoc()});
    }
  }
}

void add_destructions(const Stmt& stmt, std::vector<Call>& out) {
  if (const auto* temporary = dyn_cast<CXXBindTemporaryExpr>(&stmt)) {
    add(destruction(temporary->getType(), &stmt, temporary->getExprLoc()), out);
  } else if (const auto* deletion = dyn_cast<CXXDeleteExpr>(&stmt)) {
    std::optional<Call> call = destruction(deletion->getDestroyedType(), &stmt, deletion->getExprLoc());
    if (call) call->is_virtual = cast<CXXMethodDecl>(call->callee)->isVirtual();
    add(call, out);
  } else if (const auto* declarations = dyn_cast<DeclStmt>(&stmt)) {
    for (const Decl* decl : declarations->decls()) {
      const auto* local = dyn_cast<VarDecl>(decl);
      if (!local || !local->hasLocalStorage()) continue;
      std::optional<Call> call = destruction(local->getType(), &stmt, local->getLocation());
      if (call) call->destroyed = local;
      add(call, out);
    }
  }
}

void add_member_destructions(const CXXRecordDecl& record, std::vector<Call>& out) {
  if (record.isUnion()) return;
  for (const FieldDecl* field : record.fields()) {
    add(destruction(field->getType(), nullptr, field->getLocation()), out);
  }
  for (const CXXBaseSpecifier& base : record.bases()) {
    add(destruction(base.getType(), nullptr, base.getBeginLoc()), out);
  }
}

std::vector<Call> find_calls(const FunctionDecl& function) {
  std::vector<Call> calls;
  for_each_evaluated(function, [&](const Stmt& stmt) { llvm::append_range(calls, calls_made_by(stmt)); });
  if (isa<CXXDestructorDecl>(function) && function.hasBody())
    add_member_destructions(*class_of(function), calls);
  return calls;
}

/// As a standard container does, these run the user's code: constructors, comparisons, and what `update`
/// gets.
bool is_of_durable_state(const FunctionDecl& function) {
  const CXXRecordDecl* record = class_of(function);
  return record != nullptr && is_one_of(identifier_of(*record), {"Durable", "DurableMap"});
}

class DefinitionFinder : public Rule {
 public:
  explicit DefinitionFinder(std::vector<const FunctionDecl*>& found) : found_(found) {}

  void visit_decl(const Decl& decl, const Place& /*place*/) override {
    const auto* function = dyn_cast<FunctionDecl>(&decl);
    if (function && function->doesThisDeclarationHaveABody() && function->getBody() &&
        !function->isDependentContext()) {
      found_.push_back(function);
    }
  }

 private:
  std::vector<const FunctionDecl*>& found_;
};

}  // namespace

std::vector<Call> calls_made_by(const Stmt& stmt) {
  std::vector<Call> calls;
  if (const std::optional<Call> call = as_call(stmt)) {
    calls.push_back(*call);
    if (takes_clauses(api_of(call->callee))) add_handlers(*call, calls);
  } else {
    add_destructions(stmt, calls);
  }
  return calls;
}

CallGraph::CallGraph(const Unit& unit) : unit_(unit) {
  Rules finder;
  finder.push_back(std::make_unique<DefinitionFinder>(functions_));
  walk(unit, finder);
  for (const FunctionDecl* function : functions_) {
    index_uses(*function);
    if (const auto* method = dyn_cast<CXXMethodDecl>(function)) index_overrider(*method, *method);
  }
}

Provider CallGraph::provider(const FunctionDecl& function) {
  const auto [entry, is_new] = providers_.try_emplace(&function);
  if (is_new) entry->second = provider_of(unit_, function);
  return entry->second;
}

const std::vector<Call>& CallGraph::calls_in(const FunctionDecl& function) {
  const auto [entry, is_new] = calls_.try_emplace(&function);
  if (is_new && (provider(function) != Provider::recant || is_of_durable_state(function)))
    entry->second = find_calls(function);
  return entry->second;
}

ArrayRef<CallGraph::Use> CallGraph::uses_of(const FunctionDecl& function) const {
  const auto found = uses_.find(&function);
  return found == uses_.end() ? ArrayRef<Use>() : ArrayRef(found->second);
}

ArrayRef<CallGraph::Use> CallGraph::uses_of(Api api) const {
  const auto found = api_uses_.find(api);
  return found == api_uses_.end() ? ArrayRef<Use>() : ArrayRef(found->second);
}

Functions CallGraph::overriders_of(const FunctionDecl& method) const {
  return overriders_.lookup(method.getCanonicalDecl());
}

void CallGraph::index_uses(const FunctionDecl& caller) {
  for (const Call& call : calls_in(caller)) {
    if (!call.callee) continue;
    const Use use{&caller, &call};
    const Api api = api_of(call.callee);
    (api == Api::none ? uses_[call.callee] : api_uses_[api]).push_back(use);
    if (!starts_actor(api)) continue;
    for (const FunctionDecl* body : bodies_of(*actor_and_arguments(call).front())) uses_[body].push_back(use);
  }
}

void CallGraph::index_overrider(const CXXMethodDecl& overrider, const CXXMethodDecl& overridden) {
  for (const CXXMethodDecl* inherited : overridden.getCanonicalDecl()->overridden_methods()) {
    overriders_[inherited->getCanonicalDecl()].push_back(&overrider);
    index_overrider(overrider, *inherited);
  }
}

}  // namespace recant::instrument

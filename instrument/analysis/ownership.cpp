#include "analysis/ownership.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The argument of `run` or `spawn` that becomes the parameter or object `origin` of `actor`.
const Expr* argument_for(const Origin& origin, const FunctionDecl& actor, const Call& start) {
  const ArrayRef<const Expr*> parts = actor_and_arguments(start);
  const size_t object = parts.front()->getType()->isMemberPointerType() ? 1 : 0;
  if (origin.kind == Origin::Kind::object) return isa<CXXMethodDecl>(actor) ? parts[object] : nullptr;
  const size_t index = object + 1 + cast<ParmVarDecl>(origin.root)->getFunctionScopeIndex();
  return index < parts.size() ? parts[index] : nullptr;
}

/// Whether `origin` lies beyond the actor's own copy of what it was started with.
bool leads_back_to_starter(const Origin& origin, const FunctionDecl& actor, const Call& start) {
  if (origin.depth > 0) return true;
  const Expr* argument = argument_for(origin, actor, start);
  if (!argument) return false;
  const StringRef wrapper = standard_name(argument->getType());
  if (origin.kind == Origin::Kind::object) {
    return argument->getType()->isPointerType() || is_one_of(wrapper, {"reference_wrapper", "shared_ptr"});
  }
  return wrapper == "reference_wrapper" && origin.variable()->getType()->isReferenceType();
}

const FunctionDecl* method_around(const FunctionDecl* function, const NamedDecl* record) {
  while (function && class_of(*function) != record) {
    function = dyn_cast_or_null<FunctionDecl>(function->getParentFunctionOrMethod());
  }
  return function;
}

}  // namespace

Ownership::Ownership(CallGraph& graph, const Reach& reach, Origins& origins, Changes& changes)
    : graph_(graph), reach_(reach), origins_(origins) {
  for (const CallGraph::Use& use : graph_.uses_of(Api::run)) {
    for (const FunctionDecl* actor : bodies_of(*use.call->arguments.front())) {
      find_run_argument_changes(*actor, *use.call, changes);
    }
  }
}

void Ownership::find_run_argument_changes(const FunctionDecl& actor, const Call& run, Changes& changes) {
  for (const auto* list : {&changes.made_in(actor), &changes.seen_by_callers(actor)}) {
    for (const Change* change : *list) {
      const Origin& origin = change->origin;
      if (origin.kind == Origin::Kind::process) continue;
      if (!Origins::is_given_to(actor, origin) || leads_back_to_starter(origin, actor, run)) {
        run_argument_changes_.insert(change);
      }
    }
  }
}

Owner Ownership::owner_of(const Origin& origin, const FunctionDecl& user) {
  if (origin.kind == Origin::Kind::unknown) return Owner::unknown;
  if (origin.kind == Origin::Kind::temporary) return Owner::actor;
  const Owner process = origin.is_sure ? Owner::process : Owner::unknown;
  if (origin.kind == Origin::Kind::process || origin.kind == Origin::Kind::literal) return process;
  const FunctionDecl* home = origin.kind == Origin::Kind::object
                                 ? method_around(&user, origin.root)
                                 : dyn_cast<FunctionDecl>(origin.root->getDeclContext());
  if (!home) return Owner::unknown;
  if (reach_.is_process_code(*home)) return process;
  if (origin.kind == Origin::Kind::local) {
    const bool is_borrowed = origin.depth > 0 || origin.variable()->getType()->isReferenceType();
    if (!is_borrowed) return Owner::actor;
    if (!isa<ParmVarDecl>(origin.root)) return Owner::unknown;
  }
  return std::max(origin.is_sure ? Owner::nobody : Owner::unknown, owner_in_callers(origin, *home));
}

Owner Ownership::owner_in_callers(const Origin& origin, const FunctionDecl& callee) {
  const auto [entry, is_new] = owners_.try_emplace({&callee, origin.root, origin.depth}, Owner::nobody);
  if (!is_new) return entry->second;
  Owner owner = graph_.uses_of(callee).empty() ? Owner::unknown : Owner::nobody;
  for (const auto& [caller, call] : graph_.uses_of(callee)) {
    origins_.enter(*caller);
    const Api api = api_of(call->callee);
    if (api == Api::none) {
      owner = std::max(owner, owner_of(origins_.bind(origin, *call), *caller));
    } else if (!leads_back_to_starter(origin, callee, *call)) {
      owner = Owner::actor;
    } else if (api == Api::run) {
      owner = std::max(owner, Owner::process);
    } else {
      const Expr* argument = argument_for(origin, callee, *call);
      owner = std::max(owner, argument ? owner_of(origins_.referent_of(*argument), *caller) : Owner::unknown);
    }
  }
  return entry->second = owner;
}

}  // namespace recant::instrument

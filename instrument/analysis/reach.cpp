#include "analysis/reach.hpp"

#include "analysis/evaluated.hpp"
#include "analysis/threading.hpp"

#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr size_t longest_path_shown = 8;

/// Process code may also send, spawn and quit, so these prove nothing in a function that it is seen to run.
bool needs_actor(const Call& call, bool is_run_by_process) {
  if (!call.callee || !is_in_recant(*call.callee)) return false;
  const Api api = api_of(call.callee);
  if (spawns(api) ||
      llvm::is_contained(
          {Api::send, Api::quit, Api::send_after, Api::send_every, Api::stop, Api::reply, Api::fail}, api))
    return !is_run_by_process;
  if (api != Api::none) {
    return api != Api::run && api != Api::outside && api != Api::on_commit && api != Api::settle;
  }
  const auto* construction = dyn_cast_or_null<CXXConstructExpr>(call.site);
  return construction && is_recant_class(construction->getType(), "Transaction");
}

}  // namespace

Reach::Reach(CallGraph& graph) : graph_(graph) {
  find_process_code();
  // Actors come first, so that a path starts at one wherever it can.
  for (const Api api : {Api::run, Api::spawn, Api::spawn_on, Api::supervise}) {
    for (const CallGraph::Use& use : graph_.uses_of(api)) {
      const Expr& actor = *actor_and_arguments(*use.call).front();
      for (const FunctionDecl* body : bodies_of(actor)) reach(*body, {nullptr, use.call});
    }
  }
  spread();
  const llvm::DenseSet<const FunctionDecl*> run_by_process = find_run_by_process();
  for (const FunctionDecl* function : graph_.user_functions()) {
    if (is_process_code(*function)) continue;
    const std::vector<Call>& calls = graph_.calls_in(*function);
    const auto call = llvm::find_if(
        calls, [&](const Call& each) { return needs_actor(each, run_by_process.contains(function)); });
    if (call != calls.end()) reach(*function, {nullptr, &*call});
  }
  spread();
}

void Reach::find_process_code() {
  std::vector<CallGraph::Use> pending = graph_.uses_of(Api::run);
  while (!pending.empty()) {
    const FunctionDecl* caller = pending.back().caller;
    pending.pop_back();
    if (!process_code_.insert(caller).second) continue;
    llvm::copy_if(graph_.uses_of(*caller), std::back_inserter(pending),
                  [](const CallGraph::Use& use) { return api_of(use.call->callee) == Api::none; });
  }
  for (const Api api : {Api::outside, Api::on_commit}) {
    for (const CallGraph::Use& use : graph_.uses_of(api)) {
      const Expr& body = *use.call->arguments.front();
      if (!isa<LambdaExpr>(body.IgnoreUnlessSpelledInSource())) continue;
      for (const FunctionDecl* function : bodies_of(body)) process_code_.insert(function);
    }
  }
  for (const FunctionDecl* function : graph_.user_functions()) {
    for_each_evaluated(*function, [&](const Stmt& stmt) {
      for (const FunctionDecl* handler : handlers_installed_by(stmt)) {
        if (graph_.uses_of(*handler).empty()) process_code_.insert(handler);
      }
    });
  }
}

llvm::DenseSet<const FunctionDecl*> Reach::find_run_by_process() {
  std::vector<const FunctionDecl*> pending(process_code_.begin(), process_code_.end());
  CallSearch thread_starts = search_for_thread_starts(graph_);
  for (const FunctionDecl* function : graph_.user_functions()) {
    for (const Call& call : graph_.calls_in(*function)) {
      const Api api = api_of(call.callee);
      for (const Expr* argument : call.arguments) {
        const Functions bodies = bodies_of(*argument);
        if (!bodies.empty() && (api == Api::outside || api == Api::on_commit || thread_starts.finds(call)))
          llvm::append_range(pending, bodies);
      }
    }
  }
  llvm::DenseSet<const FunctionDecl*> found;
  while (!pending.empty()) {
    const FunctionDecl* function = pending.back();
    pending.pop_back();
    if (!found.insert(function).second || graph_.provider(*function) != Provider::user) continue;
    for (const Call& call : graph_.calls_in(*function)) {
      if (call.callee) pending.push_back(call.callee);
    }
  }
  return found;
}

void Reach::reach(const FunctionDecl& function, Step step) {
  if (steps_.try_emplace(&function, step).second) frontier_.push_back(&function);
}

void Reach::spread() {
  for (; !frontier_.empty(); frontier_.pop_front()) {
    const FunctionDecl* caller = frontier_.front();
    for (const Call& call : graph_.calls_in(*caller)) {
      if (call.callee && !call.is_virtual && call.callee->hasBody()) reach(*call.callee, {caller, &call});
    }
  }
}

std::vector<Note> Reach::path_to(const FunctionDecl& function) const {
  invariant(is_actor_code(function), "only actor code has a path from an actor");
  std::vector<Note> path;
  const FunctionDecl* target = &function;
  Step step = steps_.lookup(target);
  for (; step.caller; step = steps_.lookup(step.caller)) {
    if (graph_.provider(*step.caller) != Provider::user) continue;
    if (path.size() < longest_path_shown)
      path.push_back({step.call->where, quoted(*target) + " is called here"});
    target = step.caller;
  }
  const Expr* actor =
      starts_actor(api_of(step.call->callee)) ? actor_and_arguments(*step.call).front() : nullptr;
  if (actor && llvm::is_contained(bodies_of(*actor), target)) {
    path.push_back({step.call->where, quoted(*target) + " starts as an actor here"});
  } else {
    path.push_back({step.call->where, quoted(*target) + " is actor code, since only an actor may do this"});
  }
  return path;
}

}  // namespace recant::instrument

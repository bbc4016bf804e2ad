#include "analysis/kernels.hpp"

#include "analysis/evaluated.hpp"
#include "analysis/sweeps.hpp"
#include "source/api.hpp"

namespace recant::instrument {

using namespace clang;

Kernels::Kernels(const Unit& unit, CallGraph& graph)
    : unit_(unit), graph_(graph), cheap_calls_(unit.context) {
  Receiving receiving(unit, graph);
  for (const FunctionDecl* function : graph.user_functions()) note_repeated_calls(*function, receiving);
}

void Kernels::note_repeated_calls(const FunctionDecl& function, Receiving& receiving) {
  if (is_recursive(function)) note_repeated(&function);
  for_each_evaluated(function, [&](const Stmt& loop) {
    if (!is_real_loop(loop, unit_.context) || receiving.may_happen_in(&loop)) return;
    for_each_evaluated(&loop, [&](const Stmt& stmt) { note_repeated(definition_of(callee_of(stmt))); });
  });
  // A library's algorithm may call what it is given in a loop of its own.
  for (const Call& call : graph_.calls_in(function)) {
    if (call.callee == nullptr || graph_.provider(*call.callee) == Provider::user ||
        is_in_recant(*call.callee))
      continue;
    for (const Expr* argument : call.arguments) {
      for (const FunctionDecl* body : bodies_of(*argument)) note_repeated(body);
    }
  }
}

void Kernels::note_repeated(const FunctionDecl* function) {
  for (SmallVector<const FunctionDecl*> pending{function}; !pending.empty();) {
    const FunctionDecl* next = pending.pop_back_val();
    if (next == nullptr || graph_.provider(*next) != Provider::user || !repeated_.insert(next).second)
      continue;
    for (const Call& call : graph_.calls_in(*next)) pending.push_back(call.callee);
  }
}

/// Only short cycles of direct calls count: a long one costs much more than its barriers.
bool Kernels::is_recursive(const FunctionDecl& function) {
  const auto [entry, is_new] = recursive_.try_emplace(&function, false);
  if (!is_new) return entry->second;
  const auto calls_back = [&](const Call& call) { return call.callee == &function; };
  return entry->second = llvm::any_of(graph_.calls_in(function), [&](const Call& call) {
           return calls_back(call) ||
                  (call.callee != nullptr && graph_.provider(*call.callee) == Provider::user &&
                   llvm::any_of(graph_.calls_in(*call.callee), calls_back));
         });
}

bool Kernels::contain(const Expr& target, const FunctionDecl& function, const Stmt* loop) {
  // Beside a search for the place, a barrier costs nothing.
  if (!cheap_calls_.are_all_in(&target)) return false;
  if (is_recursive(function)) return true;
  if (loop != nullptr) return cheap_calls_.are_all_in(loop);
  return repeated_.contains(&function) && cheap_calls_.are_all_in(function.getBody());
}

}  // namespace recant::instrument

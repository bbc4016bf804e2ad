// Calling the C library where it keeps state of its own, which is no part of any actor.
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool sets_locale(const Call& call, ASTContext& context) {
  return c_name(call.callee) == "setlocale" && call.arguments.size() == 2 &&
         call.arguments[1]->IgnoreParenImpCasts()->isNullPointerConstant(
             context, Expr::NPC_ValueDependentIsNotNull) == Expr::NPCK_NotNull;
}

/// Empty if the call uses no such state.
StringRef remedy_for(const Call& call, ASTContext& context) {
  const StringRef name = c_name(call.callee);
  if (is_one_of(name, {"rand", "srand", "random", "srandom", "drand48", "lrand48", "mrand48", "srand48"})) {
    return "give the actor an engine from <random>, or call it in outside()";
  }
  if (name == "strtok") return "use strtok_r, or call it in outside()";
  if (is_one_of(name, {"setenv", "unsetenv", "putenv", "clearenv"}) || sets_locale(call, context)) {
    return "call it in on_commit() or outside()";
  }
  return {};
}

}  // namespace

Effects find_hidden_state_uses(Program& program, const FunctionDecl& function) {
  Effects effects;
  for (const Call& call : program.graph.calls_in(function)) {
    const StringRef remedy = remedy_for(call, program.unit.context);
    if (remedy.empty()) continue;
    effects.push_back({Severity::warning, call.site, call.where, "calls " + quoted(*call.callee),
                       "whose hidden state is not undone by a rollback; " + remedy.str()});
  }
  return effects;
}

}  // namespace recant::instrument

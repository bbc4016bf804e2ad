// Starting a thread: it would go on with memory that a rollback puts back.
#include "analysis/evaluated.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool constructs_running_thread(const Call& call) {
  const auto* constructor = dyn_cast<CXXConstructorDecl>(call.callee);
  return constructor && is_one_of(standard_name(constructor->getParent()), {"thread", "jthread"}) &&
         !call.arguments.empty() && !constructor->isCopyOrMoveConstructor();
}

bool is_deferred(const Call& async) {
  const auto* policy = dyn_cast<DeclRefExpr>(async.arguments.front()->IgnoreParenImpCasts());
  return policy && standard_name(policy->getDecl()) == "deferred";
}

}  // namespace

Effects find_thread_starts(Program& program, const FunctionDecl& function) {
  Effects effects;
  const auto add = [&](const Stmt* site, SourceLocation where) {
    effects.push_back({Severity::error, site, where, "starts a thread",
                       "which a rollback cannot stop; spawn() an actor instead, or start the thread in "
                       "outside() or on_commit()"});
  };
  for (const Call& call : program.graph.calls_in(function)) {
    if (!call.callee) continue;
    const bool is_async = standard_name(call.callee) == "async" && !is_deferred(call);
    if (is_async || constructs_running_thread(call) ||
        is_one_of(c_name(call.callee), {"pthread_create", "thrd_create"})) {
      add(call.site, call.where);
    }
  }
  if (program.unit.context.getLangOpts().OpenMP == 0) return effects;
  for_each_evaluated(function, [&](const Stmt& stmt) {
    if (StringRef(stmt.getStmtClassName()).starts_with("OMPParallel")) add(&stmt, stmt.getBeginLoc());
  });
  return effects;
}

}  // namespace recant::instrument

// Starting a thread: it would go on with memory that a rollback puts back.
#include "analysis/evaluated.hpp"
#include "analysis/threading.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

Effects find_thread_starts(Program& program, const FunctionDecl& function) {
  Effects effects;
  const auto add = [&](const Stmt* site, SourceLocation where) {
    effects.push_back({Severity::error, site, where, "starts a thread",
                       "which a rollback cannot stop; spawn() an actor instead, or start the thread in "
                       "outside() or on_commit()"});
  };
  for (const Call& call : program.graph.calls_in(function)) {
    if (starts_thread(call)) add(call.site, call.where);
  }
  if (program.unit.context.getLangOpts().OpenMP == 0) return effects;
  for_each_evaluated(function, [&](const Stmt& stmt) {
    if (StringRef(stmt.getStmtClassName()).starts_with("OMPParallel")) add(&stmt, stmt.getBeginLoc());
  });
  return effects;
}

}  // namespace recant::instrument

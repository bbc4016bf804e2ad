// Starting a thread that would go on with memory that a rollback puts back. The runtime lets a final actor
// start one; these are the starts that it cannot see, or that are sure to be wrong.
#include "analysis/evaluated.hpp"
#include "analysis/open_checkpoints.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool detaches(const Call& call) {
  if (!call.callee) return false;
  return c_name(call.callee) == "pthread_detach" ||
         (identifier_of(*call.callee) == "detach" &&
          is_one_of(standard_name(class_of(*call.callee)), {"thread", "jthread"}));
}

}  // namespace

Effects find_thread_starts(Program& program, const FunctionDecl& function) {
  Effects effects;
  const auto add = [&](const Stmt* site, SourceLocation where, const char* action) {
    effects.push_back({Severity::error, site, where, action,
                       "which a rollback cannot stop; spawn() an actor instead, or start the thread in "
                       "outside() or on_commit()"});
  };
  const std::vector<Call>& calls = program.graph.calls_in(function);
  const bool is_users = program.graph.provider(function) == Provider::user;
  for (const Call& call : calls) {
    if (c_name(call.callee) == "thrd_create") {
      add(call.site, call.where, "starts a thread");
    } else if (is_users && program.thread_starts.finds(call)) {
      if (llvm::any_of(calls, detaches))
        add(call.site, call.where, "starts a thread and detaches it");
      else if (code_in_open_checkpoints(function).contains(call.site))
        add(call.site, call.where, "starts a thread inside its own checkpoint");
    }
  }
  if (program.unit.context.getLangOpts().OpenMP == 0) return effects;
  for_each_evaluated(function, [&](const Stmt& stmt) {
    if (StringRef(stmt.getStmtClassName()).starts_with("OMPParallel"))
      add(&stmt, stmt.getBeginLoc(), "starts a thread");
  });
  return effects;
}

}  // namespace recant::instrument

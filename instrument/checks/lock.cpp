// Holding a lock of the process where the actor may be rolled back or moved to another thread. The runtime
// judges each lock as it is taken; these are the locks that it cannot see, or that are sure to be wrong.
#include "analysis/change_kind.hpp"
#include "analysis/evaluated.hpp"
#include "analysis/open_checkpoints.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// Whether the mutex that `call` is made on, or is given first, is sure to be the process's.
bool locks_process_mutex(Program& program, const FunctionDecl& function, const Call& call) {
  const bool is_direct = locking_by(call) == Locking::watched;
  if (!call.callee || !(is_direct || is_standard(*call.callee)) ||
      (call.object ? !is_direct : call.arguments.empty()))
    return false;
  const Expr& mutex = call.object ? *call.object : *call.arguments.front();
  if (!is_mutex(mutex.getType()->isPointerType() ? mutex.getType()->getPointeeType() : mutex.getType()))
    return false;
  program.origins.enter(function);
  const Origin origin = mutex.getType()->isPointerType() ? program.origins.referent_of(mutex)
                                                         : program.origins.storage_of(mutex);
  return program.ownership.owner_of(origin, function) == Owner::process && program.locks.finds(call);
}

/// Only these hold their lock to the end of their block, whatever happens.
bool is_held_by(const Stmt& statement, const Call& lock) {
  const auto* declaration = dyn_cast<DeclStmt>(&statement);
  const auto* variable =
      declaration && declaration->isSingleDecl() ? dyn_cast<VarDecl>(declaration->getSingleDecl()) : nullptr;
  return variable && variable->getInit() && variable->getInit()->IgnoreImplicit() == lock.site &&
         is_one_of(standard_name(variable->getType()), {"lock_guard", "scoped_lock"});
}

bool waits_or_checks(const Stmt& stmt) {
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&stmt))
    return is_recant_class(construction->getType(), "Transaction");
  const Api api = api_of(callee_of(stmt));
  return receives(api) || api == Api::sleep_for || api == Api::check;
}

/// The first wait or checkpoint in the scope of the variable that `lock` constructs; null if there is none.
const Stmt* wait_while_held(const FunctionDecl& function, const Call& lock) {
  const Stmt* wait = nullptr;
  for_each_evaluated(function, [&](const Stmt& block) {
    if (!isa<CompoundStmt>(block)) return;
    bool is_held = false;
    for (const Stmt* statement : block.children()) {
      is_held |= is_held_by(*statement, lock);
      for_each_evaluated(is_held ? statement : nullptr, [&](const Stmt& stmt) {
        if (!wait && waits_or_checks(stmt)) wait = &stmt;
      });
    }
  });
  return wait;
}

}  // namespace

Effects find_locks(Program& program, const FunctionDecl& function) {
  Effects effects;
  const bool is_users = program.graph.provider(function) == Provider::user;
  for (const Call& call : program.graph.calls_in(function)) {
    Effect effect{Severity::error, call.site, call.where, "takes a lock",
                  "and a rollback can neither release it nor undo what it protects; do this in outside(), "
                  "or in on_commit() if it should wait until it is final"};
    if (locking_by(call) == Locking::unwatched) {
      effects.push_back(std::move(effect));
    } else if (!is_users || !locks_process_mutex(program, function, call)) {
      continue;
    } else if (code_in_open_checkpoints(function).contains(call.site)) {
      effect.action += " inside its own checkpoint";
      effects.push_back(std::move(effect));
    } else if (const Stmt* wait = wait_while_held(function, call)) {
      effect.action += " and holds it across a wait or a checkpoint";
      effect.advice = "where it may be rolled back or move to another thread; release the lock first";
      effect.notes.push_back({wait->getBeginLoc(), "the lock is still held here"});
      effects.push_back(std::move(effect));
    }
  }
  return effects;
}

}  // namespace recant::instrument

#include "analysis/threading.hpp"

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

bool locks(StringRef name) { return name.contains("lock") && !name.contains("unlock"); }

CallSearch search_libraries(CallGraph& graph, bool (*matches)(const Call&)) {
  return {graph, [&graph, matches](const Call& call) {
            using enum CallSearch::Verdict;
            if (matches(call)) return yes;
            // The body of `async` starts a thread for one policy only.
            const bool is_open = call.callee && !call.is_virtual && standard_name(call.callee) != "async";
            return is_open && graph.provider(*call.callee) != Provider::user ? look_inside : no;
          }};
}

}  // namespace

Locking locking_by(const Call& call) {
  if (!call.callee) return Locking::none;
  const StringRef c = c_name(call.callee);
  const auto is_of = [&](StringRef family) {
    return c.starts_with(family) && locks(c.drop_front(family.size()));
  };
  const StringRef owner = standard_name(class_of(*call.callee));
  const StringRef name = identifier_of(*call.callee);
  if (is_of("pthread_mutex_") || is_of("pthread_rwlock_") || (c.starts_with("sem_") && c.ends_with("wait")) ||
      (owner.ends_with("mutex") && locks(name))) {
    return Locking::watched;
  }
  if (is_of("pthread_spin_") || is_of("mtx_") || (owner == "counting_semaphore" && name.contains("acquire")))
    return Locking::unwatched;
  return c == "pthread_once" || standard_name(call.callee) == "call_once" ? Locking::once : Locking::none;
}

bool starts_thread(const Call& call) {
  if (!call.callee) return false;
  if (standard_name(call.callee) == "async") return !is_deferred(call);
  return constructs_running_thread(call) || is_one_of(c_name(call.callee), {"pthread_create", "thrd_create"});
}

CallSearch search_for_thread_starts(CallGraph& graph) { return search_libraries(graph, starts_thread); }

CallSearch search_for_locks(CallGraph& graph) {
  return search_libraries(graph, [](const Call& call) { return locking_by(call) == Locking::watched; });
}

Functions handlers_installed_by(const Stmt& stmt) {
  if (const auto* call = dyn_cast<CallExpr>(&stmt); call && call->getNumArgs() == 2) {
    return c_name(call->getDirectCallee()) == "signal"
               ? bodies_of(*call->getArg(1)->IgnoreUnlessSpelledInSource())
               : Functions();
  }
  const auto* assignment = dyn_cast<BinaryOperator>(&stmt);
  const auto* field =
      assignment && assignment->isAssignmentOp() ? dyn_cast<MemberExpr>(assignment->getLHS()) : nullptr;
  const bool installs =
      field && is_one_of(identifier_of(*field->getMemberDecl()), {"sa_handler", "sa_sigaction"});
  return installs ? bodies_of(*assignment->getRHS()->IgnoreUnlessSpelledInSource()) : Functions();
}

}  // namespace recant::instrument

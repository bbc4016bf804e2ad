// Taking a lock: an actor may be rolled back or moved to another thread while it holds it.
#include "analysis/change_kind.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool locks(StringRef name) { return name.contains("lock") && !name.contains("unlock"); }

bool is_lock_primitive(const FunctionDecl& function) {
  const StringRef c = c_name(&function);
  for (const StringRef family : {"pthread_mutex_", "pthread_rwlock_", "pthread_spin_", "mtx_"}) {
    if (c.starts_with(family)) return locks(c.drop_front(family.size()));
  }
  if (is_one_of(c, {"sem_wait", "sem_timedwait", "pthread_once"})) return true;
  const StringRef owner = standard_name(class_of(function));
  if (owner == "counting_semaphore") return identifier_of(function).contains("acquire");
  return owner.ends_with("mutex") ? locks(identifier_of(function)) : standard_name(&function) == "call_once";
}

bool holds_mutex(const CXXRecordDecl* record) {
  const auto holds = [](const auto& member) {
    const QualType type = member.getType();
    return !type->isReferenceType() && (is_mutex(type) || holds_mutex(class_of(type)));
  };
  return record && (llvm::any_of(record->bases(), holds) ||
                    llvm::any_of(llvm::make_pointee_range(record->fields()), holds));
}

/// A compiled library cannot be read. But where it changes an object that has a mutex, it uses that mutex.
bool uses_own_mutex(Program& program, const Call& call) {
  const auto* method = dyn_cast<CXXMethodDecl>(call.callee);
  return method && call.object && !method->isConst() && !method->hasBody() && !method->isTrivial() &&
         program.graph.provider(*method) == Provider::library && holds_mutex(method->getParent());
}

}  // namespace

Effects find_locks(Program& program, const FunctionDecl& function) {
  Effects effects;
  for (const Call& call : program.graph.calls_in(function)) {
    if (!call.callee) continue;
    const bool is_presumed = uses_own_mutex(program, call);
    if (!is_presumed && !is_lock_primitive(*call.callee)) continue;
    effects.push_back(
        {Severity::error, call.site, call.where, "takes a lock",
         "and a rollback can neither release it nor undo what it protects; do this in outside(), "
         "or in on_commit() if it should wait until it is final"});
    if (!is_presumed) continue;
    effects.back().notes.push_back(
        {call.callee->getLocation(),
         quoted(*call.callee) + " is compiled elsewhere, and its class has a mutex"});
  }
  return effects;
}

}  // namespace recant::instrument

#include "checks/global.hpp"

#include "analysis/change_kind.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// Whether the whole variable, or all that it points to, is trivially copyable.
bool is_all_plain(const Origin& origin) {
  if (const auto* record = dyn_cast<CXXRecordDecl>(origin.root)) return record->isTriviallyCopyable();
  const auto* function = dyn_cast<FunctionDecl>(origin.root);
  const QualType type =
      (function ? function->getReturnType()
                : present(origin.variable(), "a global is a class, a function or a variable").getType())
          .getNonReferenceType();
  const bool is_behind = type->isPointerType() && (function || origin.depth > 0);
  return is_plain_data(is_behind ? type->getPointeeType() : type);
}

std::string name_of(const Origin& origin) {
  const std::string root = origin.kind == Origin::Kind::object ? "'*this'" : quoted(*origin.root);
  if (origin.kind != Origin::Kind::process) {
    return (origin.depth > 0 ? "the target of " : "") + root + ", which belongs to the caller of run()";
  }
  const VarDecl* variable = origin.variable();
  if (!variable) return "the process state that " + root + " returns";
  const std::string name = (variable->isStaticLocal() ? "the static " : "the global ") + root;
  return origin.depth > 0 && variable->getType()->isPointerType() ? "the target of " + name : name;
}

/// The call from whose signature the change is inferred, if it is.
std::optional<Call> first_call_of(const Change& change) {
  if (change.cause) return first_call_of(*change.cause);
  return change.site ? as_call(*change.site) : std::nullopt;
}

bool is_exempt(const Change& change) {
  return change.kind == Change::Kind::stream ||
         (change.origin.variable() && is_standard(*change.origin.root));
}

}  // namespace

std::vector<GlobalChange> global_changes_in(Program& program, const FunctionDecl& function) {
  std::vector<GlobalChange> found;
  for (const Change* change : program.changes.made_in(function)) {
    const Origin& origin = change->origin;
    if (origin.kind != Origin::Kind::process && !program.ownership.changes_run_argument(*change)) continue;
    if (is_exempt(*change) || is_allowed(program.unit, *change)) continue;
    const bool is_plain =
        change->kind == Change::Kind::atomic || (change->kind == Change::Kind::write && is_all_plain(origin));
    found.push_back({*change, is_plain, name_of(origin), causes_of(program.unit, *change)});
  }
  return found;
}

std::vector<Note> causes_of(const Unit& unit, const Change& change) {
  std::vector<Note> notes;
  for (const Change* cause = change.cause; cause; cause = cause->cause) {
    if (!unit.is_user(cause->where) || cause->function->isImplicit()) continue;
    notes.push_back({cause->where, quoted(*cause->function) + " changes it here"});
  }
  const FunctionDecl* unseen = unseen_cause_of(change);
  if (unseen && unit.is_user(*unseen)) {
    notes.push_back({unseen->getLocation(),
                     quoted(*unseen) + " is defined elsewhere; if it only reads, say so with const"});
  }
  return notes;
}

const FunctionDecl* unseen_cause_of(const Change& change) {
  const std::optional<Call> call = first_call_of(change);
  const FunctionDecl* callee = call ? call->callee : nullptr;
  const bool is_unseen = callee && !callee->hasBody() && !callee->isImplicit() && !is_standard(*callee) &&
                         !is_in_recant(*callee);
  return is_unseen ? callee : nullptr;
}

bool is_left_to_callback(const Change& change) {
  const std::optional<Call> call = first_call_of(change);
  if (!call || !call->callee) return call.has_value();
  return call->callee->getOverloadedOperator() == OO_Call &&
         standard_name(class_of(*call->callee)) == "function";
}

bool is_allowed(const Unit& unit, const Change& change) {
  return unit.reporter.is_allowed(change.where) || (change.cause && is_allowed(unit, *change.cause));
}

}  // namespace recant::instrument

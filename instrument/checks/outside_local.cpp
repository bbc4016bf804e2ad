// Growing the actor's own state inside `outside`: the new storage would be the process's, and never undone.
#include <set>

#include "checks/global.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

void check_body(Program& program, const Call& outside, const FunctionDecl& body) {
  const bool is_once = api_of(outside.callee) != Api::outside;
  std::set<std::pair<unsigned, const Decl*>> reported;
  for (const Change* change : program.changes.seen_by_callers(body)) {
    const Origin& origin = change->origin;
    if (change->kind != Change::Kind::grow || Origins::is_given_to(body, origin)) continue;
    if (program.ownership.owner_of(origin, *change->function) != Owner::actor) continue;
    if (is_allowed(program.unit, *change) || program.unit.reporter.is_allowed(outside.where)) continue;
    if (!reported.emplace(program.unit.sources.getExpansionLineNumber(change->where), origin.root).second)
      continue;
    const bool is_presumed = unseen_cause_of(*change) || is_left_to_callback(*change);
    const std::string name = origin.kind == Origin::Kind::object ? "'*this'" : quoted(*origin.root);
    program.unit.reporter.report(
        {.severity = is_presumed ? Severity::warning : Severity::error,
         .where = change->where,
         .text =
             std::string(is_once ? "call_once()" : "outside()") + (is_presumed ? " may change" : " changes") +
             " the actor's own " + name +
             ", whose storage would become process memory that a rollback does not restore; " +
             (is_once ? "test a flag of the actor's instead" : "return the new value from outside() instead"),
         .notes = causes_of(program.unit, *change)});
  }
}

}  // namespace

void check_outside_locals(Program& program) {
  for (const CallGraph::Use& use : program.graph.uses_of(Api::outside)) {
    for (const FunctionDecl* body : bodies_of(*use.call->arguments.front()))
      check_body(program, *use.call, *body);
  }
  // The body of `call_once` is process code too.
  for (const FunctionDecl* function : program.graph.user_functions()) {
    if (!program.reach.is_actor_code(*function)) continue;
    for (const Call& call : program.graph.calls_in(*function)) {
      if (locking_by(call) != Locking::once) continue;
      for (const FunctionDecl* body : bodies_of(*call.arguments[1])) check_body(program, call, *body);
    }
  }
}

}  // namespace recant::instrument

// Losing the token of an open checkpoint: nothing after it can ever become final.
#include "analysis/evaluated.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr const char* remedy = "; nothing after it can become final, so commit() it or rollback() to it";

/// An actor that waits for ever or throws never comes to the end of the scope, and that is no misuse.
bool may_stop_after(Program& program, const FunctionDecl& function, const Stmt& opening) {
  return llvm::any_of(program.graph.calls_in(function), [&](const Call& call) {
    if (call.where.isInvalid() ||
        program.unit.sources.isBeforeInTranslationUnit(call.where, opening.getBeginLoc())) {
      return false;
    }
    const Api api = api_of(call.callee);
    if (!call.callee || receives(api) || api == Api::settle || api == Api::sleep_for) return true;
    return !call.callee->isImplicit() && program.graph.provider(*call.callee) == Provider::user;
  });
}

bool is_jump(const Stmt* stmt) { return isa_and_nonnull<ReturnStmt, BreakStmt, ContinueStmt>(stmt); }

void check_opening(Program& program, const FunctionDecl& function, const TokenFlow& flow,
                   const TokenEvent& open) {
  const Neighbours next = flow.after(open);
  const std::string name = "the checkpoint " + quoted(*open.token);
  if (next.are_all({TokenEvent::end, TokenEvent::open})) {
    const bool is_certain = !may_stop_after(program, function, *open.stmt);
    const bool is_declaration = isa<DeclStmt>(open.stmt);
    return program.unit.reporter.report(
        {.severity = is_certain ? Severity::error : Severity::warning,
         .where = is_declaration ? open.token->getLocation() : open.stmt->getBeginLoc(),
         .text = name + " is never closed" + remedy});
  }
  // A rollback returns from check() again, so with no commit on any path the token is lost in the end.
  if (next.kinds[TokenEvent::end] && next.are_all({TokenEvent::end, TokenEvent::rollback})) {
    return program.unit.reporter.report(
        {.severity = Severity::warning,
         .where = open.token->getLocation(),
         .text = name +
                 " is never closed unless it is rolled back, which opens a new one; commit() it on the "
                 "paths that go on"});
  }
  for (const TokenEvent* exit : next.events) {
    if (exit->kind != TokenEvent::end || !is_jump(exit->stmt) ||
        !flow.before(*exit).are_all({TokenEvent::open})) {
      continue;
    }
    program.unit.reporter.report({.severity = Severity::warning,
                                  .where = exit->stmt->getBeginLoc(),
                                  .text = name + " is never closed on this path" + remedy,
                                  .notes = {{open.stmt->getBeginLoc(), "it is opened here"}}});
  }
}

void check_discarded(Program& program, const FunctionDecl& function, const Stmt& block) {
  for (const Stmt* statement : block.children()) {
    const auto* expression = dyn_cast<Expr>(statement);
    const auto* call =
        expression ? dyn_cast<CallExpr>(expression->IgnoreParenCasts()->IgnoreImplicit()) : nullptr;
    if (!call || api_of(*call) != Api::check) continue;
    program.unit.reporter.report(
        {.severity = may_stop_after(program, function, *call) ? Severity::warning : Severity::error,
         .where = call->getBeginLoc(),
         .text = std::string("this checkpoint is never closed, since its token is dropped") + remedy});
  }
}

}  // namespace

void check_never_closed(Program& program, const FunctionDecl& function, const TokenFlow& flow) {
  for (const TokenEvent* event : flow.events()) {
    if (event->kind == TokenEvent::open) check_opening(program, function, flow, *event);
  }
  for_each_evaluated(function, [&](const Stmt& stmt) {
    if (isa<CompoundStmt>(stmt)) check_discarded(program, function, stmt);
  });
}

}  // namespace recant::instrument

// Code right after `rollback`, whose author expects that call to return.
#include <llvm/ADT/SetVector.h>

#include "analysis/evaluated.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

const CallExpr* as_call_statement(const Stmt* statement) {
  while (const auto* label = dyn_cast<SwitchCase>(statement)) statement = label->getSubStmt();
  const auto* expression = dyn_cast<Expr>(statement);
  return expression ? dyn_cast<CallExpr>(expression->IgnoreImplicit()) : nullptr;
}

/// What is reached by a jump, or written only to satisfy a compiler or a reader.
bool is_expected_there(const Stmt& statement) {
  if (isa<SwitchCase, LabelStmt, NullStmt, BreakStmt, ContinueStmt, ReturnStmt>(statement)) return true;
  const CallExpr* call = as_call_statement(&statement);
  const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
  return callee && callee->isNoReturn() && api_of(callee) == Api::none;
}

void check_block(Program& program, const CompoundStmt& block) {
  const CallExpr* rollback = nullptr;
  for (const Stmt* statement : block.body()) {
    if (rollback && !is_expected_there(*statement)) {
      program.unit.reporter.report({.severity = Severity::warning,
                                    .where = statement->getBeginLoc(),
                                    .text = "code after rollback() never runs, since the actor goes on from "
                                            "check(); move it there, under a "
                                            "test of attempt()",
                                    .notes = {{rollback->getBeginLoc(), "rollback() does not return"}}});
    }
    const CallExpr* call = as_call_statement(statement);
    rollback = call && api_of(*call) == Api::rollback ? call : nullptr;
  }
}

}  // namespace

void check_code_after_rollback(Program& program) {
  llvm::SetVector<const FunctionDecl*> callers;
  for (const CallGraph::Use& use : program.graph.uses_of(Api::rollback)) callers.insert(use.caller);
  for (const FunctionDecl* function : callers) {
    for_each_evaluated(*function, [&](const Stmt& stmt) {
      if (const auto* block = dyn_cast<CompoundStmt>(&stmt)) check_block(program, *block);
    });
  }
}

}  // namespace recant::instrument

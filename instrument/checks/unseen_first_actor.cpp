// Sharing an object with a first actor that is defined in another file, where nothing says that it is a
// global.
#include "analysis/change_kind.hpp"
#include "analysis/signature.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool exposes_storage(const Expr& argument, QualType parameter) {
  const bool is_shared =
      parameter->isPointerType() ||
      (parameter->isLValueReferenceType() && standard_name(argument.getType()) == "reference_wrapper");
  if (!is_shared || parameter->getPointeeType().isConstQualified() || is_stream(parameter->getPointeeType()))
    return false;
  return kind_of_change(parameter->getPointeeType()) == Change::Kind::grow;
}

}  // namespace

void check_unseen_first_actors(Program& program) {
  for (const CallGraph::Use& use : program.graph.uses_of(Api::run)) {
    const auto* name = dyn_cast<DeclRefExpr>(use.call->arguments.front()->IgnoreParenImpCasts());
    const auto* actor = name ? dyn_cast<FunctionDecl>(name->getDecl()) : nullptr;
    if (!actor || actor->hasBody()) continue;
    for (const auto [argument, parameter] :
         llvm::zip(use.call->arguments.drop_front(), actor->parameters())) {
      if (!exposes_storage(*argument, parameter->getType())) continue;
      program.unit.reporter.report(
          {.severity = Severity::warning,
           .where = argument->getBeginLoc(),
           .text = quoted(*actor) +
                   " is defined in another file and may change this argument, which counts as a "
                   "global; make the parameter const, or change it only in outside() or on_commit()",
           .range = argument->getSourceRange()});
    }
  }
}

}  // namespace recant::instrument

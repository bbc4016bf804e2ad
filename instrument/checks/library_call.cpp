// The runtime sees when actor code takes a lock, starts a thread or makes a system call, also in compiled
// code that cannot be read. It needs to be told only which line to blame.
#include "analysis/call_search.hpp"
#include "checks/anchor.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The runtime does not watch the compiler's own libraries, so their calls need no site.
bool is_toolchain(const FunctionDecl& function) {
  if (function.getBuiltinID() != 0 || function.isImplicit() ||
      function.isReplaceableGlobalAllocationFunction())
    return true;
  constexpr size_t licence_length = 1024;
  const SourceManager& sources = function.getASTContext().getSourceManager();
  const FileID header = sources.getFileID(sources.getExpansionLoc(function.getLocation()));
  return sources.getBufferData(header).take_front(licence_length).contains("GNU C Library");
}

CallSearch::Verdict judge_library_call(CallGraph& graph, const Call& call) {
  using enum CallSearch::Verdict;
  const FunctionDecl* callee = call.callee;
  if (!callee || callee->isNoReturn() || callee->isTrivial()) return no;
  if (locking_by(call) != Locking::none || starts_thread(call)) return yes;
  const Provider provider = graph.provider(*callee);
  if (provider == Provider::library && (call.is_virtual || !callee->hasBody()))
    return is_toolchain(*callee) ? no : yes;
  // A C file of the user's is not rewritten.
  if (provider == Provider::user && callee->isExternC() && !callee->hasBody())
    return callee->getBuiltinID() == 0 ? yes : no;
  return provider == Provider::user && !callee->isImplicit() ? no : look_inside;
}

}  // namespace

void announce_library_calls(Program& program) {
  CallSearch compiled(program.graph,
                      [&](const Call& call) { return judge_library_call(program.graph, call); });
  for (const FunctionDecl* function : program.graph.user_functions()) {
    if (function->isImplicit() || function->isDefaulted() || program.reach.is_process_code(*function))
      continue;
    std::optional<Anchors> anchors;
    for (const Call& call : program.graph.calls_in(*function)) {
      if (!compiled.finds(call)) continue;
      if (!anchors) anchors.emplace(program.unit, *function);
      const bool is_allowed = program.unit.reporter.is_allowed(call.where);
      anchors->precede(call.site, is_allowed ? "::recant::rt::enter_library({})"
                                             : "::recant::rt::enter_library(RECANT_SITE)");
    }
  }
}

}  // namespace recant::instrument

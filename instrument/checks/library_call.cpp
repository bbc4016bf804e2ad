// Calls into compiled libraries, whose code cannot be read. The runtime sees when one takes a lock or starts
// a thread, and needs to be told only which line to blame.
#include "checks/anchor.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

class CompiledCalls {
 public:
  explicit CompiledCalls(Program& program) : program_(program) {}

  /// Whether `call` goes into a compiled library, at once or through headers.
  bool enters_library(const Call& call) {
    const FunctionDecl* callee = call.callee;
    if (!callee || callee->isNoReturn() || callee->isTrivial()) return false;
    const Provider provider = program_.graph.provider(*callee);
    if (provider == Provider::library && (call.is_virtual || !callee->hasBody()))
      return !is_toolchain(*callee);
    if (provider == Provider::user && !callee->isImplicit()) return false;
    if (const auto [entry, is_new] = known_.try_emplace(callee, false); !is_new) return entry->second;
    const bool enters = llvm::any_of(program_.graph.calls_in(*callee),
                                     [&](const Call& inner) { return enters_library(inner); });
    return known_[callee] = enters;
  }

 private:
  /// The runtime does not watch the compiler's own libraries, so their calls need no clutter.
  [[nodiscard]] bool is_toolchain(const FunctionDecl& function) const {
    if (function.getBuiltinID() != 0 || function.isImplicit() ||
        function.isReplaceableGlobalAllocationFunction()) {
      return true;
    }
    constexpr size_t licence_length = 1024;
    const SourceManager& sources = program_.unit.sources;
    const FileID header = sources.getFileID(sources.getExpansionLoc(function.getLocation()));
    return sources.getBufferData(header).take_front(licence_length).contains("GNU C Library");
  }

  Program& program_;
  llvm::DenseMap<const FunctionDecl*, bool> known_;
};

}  // namespace

void announce_library_calls(Program& program) {
  CompiledCalls compiled(program);
  for (const FunctionDecl* function : program.graph.user_functions()) {
    if (function->isImplicit() || function->isDefaulted() || program.reach.is_process_code(*function))
      continue;
    std::optional<Anchors> anchors;
    for (const Call& call : program.graph.calls_in(*function)) {
      if (!compiled.enters_library(call)) continue;
      if (!anchors) anchors.emplace(program.unit, *function);
      const bool is_allowed = program.unit.reporter.is_allowed(call.where);
      anchors->precede(call.site, is_allowed ? "::recant::rt::enter_library({})"
                                             : "::recant::rt::enter_library(RECANT_SITE)");
    }
  }
}

}  // namespace recant::instrument

#include "analysis/cheap_calls.hpp"

#include <clang/AST/Attr.h>
#include <clang/AST/StmtCXX.h>
#include <clang/Basic/Builtins.h>
#include <llvm/Support/SaveAndRestore.h>

#include "analysis/evaluated.hpp"
#include "analysis/sweeps.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

constexpr unsigned deepest_call = 16;

/// Arithmetic that a compiler inlines or vectorises, such as `sqrt`, and the casts `move` and `forward`.
bool is_arithmetic_builtin(const FunctionDecl& function, const ASTContext& context) {
  const unsigned id = function.getBuiltinID();
  if (id == 0) return function.hasAttr<ConstAttr>();
  const Builtin::Context& builtins = context.BuiltinInfo;
  return !builtins.isPredefinedLibFunction(id) || builtins.isConst(id) ||
         builtins.isConstWithoutErrnoAndExceptions(id) || builtins.isConstWithoutExceptions(id);
}

bool may_repeat(const FunctionDecl& function, const ASTContext& context) {
  bool repeats = false;
  for_each_evaluated(
      function, [&](const Stmt& stmt) { repeats |= is_real_loop(stmt, context) || isa<GotoStmt>(stmt); });
  return repeats;
}

}  // namespace

bool CheapCalls::are_all_in(const Stmt* code) {
  for (SmallVector<const Stmt*, 32> pending{code}; !pending.empty();) {
    const Stmt* stmt = pending.pop_back_val();
    const FunctionDecl* callee = stmt ? callee_of(*stmt) : nullptr;
    // What leaves the loop for good runs only once, so its cost does not matter.
    if (!stmt || isa<CXXThrowExpr>(stmt) || (callee && callee->isNoReturn())) continue;
    if (isa<CXXNewExpr, CXXDeleteExpr, CXXTryStmt>(stmt)) return false;
    if (!llvm::all_of(calls_made_by(*stmt), [&](const Call& call) { return is_cheap(call); })) return false;
    for_each_operand(*stmt, [&](const Stmt& operand) { pending.push_back(&operand); });
  }
  return true;
}

bool CheapCalls::is_cheap(const Call& call) {
  if (call.is_indirect()) return false;
  const FunctionDecl* callee = call.callee;
  if (!callee || callee->isTrivial() || is_arithmetic_builtin(*callee, context_)) return true;
  // A function counts as dear while it is being judged, so a recursion is never cheap.
  if (depth_ == deepest_call || !cheap_.try_emplace(callee, false).second) return cheap_.lookup(callee);
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  const bool cheap = callee->hasBody() && !may_repeat(*callee, context_) &&
                     llvm::all_of(code_of(*callee), [&](const Stmt* part) { return are_all_in(part); });
  return cheap_[callee] = cheap;
}

}  // namespace recant::instrument

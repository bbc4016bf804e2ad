#include "analysis/call_search.hpp"

#include <llvm/ADT/SetVector.h>

#include "analysis/evaluated.hpp"

namespace recant::instrument {

using namespace clang;

bool CallSearch::finds(const Call& call) {
  llvm::SmallSetVector<const FunctionDecl*, 16> entered;
  const auto matches = [&](const Call& each) {
    const Verdict verdict = judge_(each);
    if (verdict != Verdict::look_inside || !each.callee) return verdict == Verdict::yes;
    if (const auto known = known_.find(each.callee); known != known_.end()) return known->second;
    entered.insert(each.callee);
    return false;
  };
  if (matches(call)) return true;
  for (size_t next = 0; next < entered.size(); ++next) {
    if (llvm::any_of(graph_.calls_in(*entered[next]), matches)) return known_[call.callee] = true;
  }
  // Only a search that found nothing has seen all that these functions call.
  for (const FunctionDecl* function : entered) known_[function] = false;
  return false;
}

std::optional<Call> CallSearch::first_in(const Stmt* code) {
  std::optional<Call> first;
  for_each_evaluated(code, [&](const Stmt& stmt) {
    for (const Call& call : calls_made_by(stmt)) {
      if (!first && finds(call)) first = call;
    }
  });
  return first;
}

}  // namespace recant::instrument

#include "analysis/receiving.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// Once a lambda is in a `std::function` or behind a pointer, anybody may call it.
bool erases_callable(const FunctionDecl& function) {
  const CXXRecordDecl* record = class_of(function);
  return standard_name(record) == "function" || (isa<CXXConversionDecl>(function) && record->isLambda());
}

CallSearch::Verdict judge_receiving(const Unit& unit, const Call& call) {
  using enum CallSearch::Verdict;
  if (!call.callee) return call.is_indirect() && unit.is_user(call.where) ? yes : no;
  const FunctionDecl& callee = *call.callee;
  if (const Api api = api_of(&callee); api != Api::none) return receives(api) || api == Api::check ? yes : no;
  if (callee.isTrivial()) return no;
  // A library's virtual functions, such as `what`, are taken not to be overridden.
  const bool is_unseen = unit.is_user(callee) && (call.is_virtual || !callee.hasBody());
  return is_unseen || erases_callable(callee) ? yes : look_inside;
}

}  // namespace

Receiving::Receiving(const Unit& unit, CallGraph& graph)
    : search_(graph, [&unit](const Call& call) { return judge_receiving(unit, call); }) {}

}  // namespace recant::instrument

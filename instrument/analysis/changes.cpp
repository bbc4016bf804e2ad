#include "analysis/changes.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

constexpr unsigned longest_call_chain = 1000;  // Keeps generated code from overflowing the stack.
constexpr unsigned most_rounds = 8;

}  // namespace

const Changes::Summary& Changes::summary_of(const FunctionDecl& function) {
  static const Summary nothing;
  if (nesting_ == longest_call_chain) return nothing;
  const auto [entry, is_new] = summaries_.try_emplace(&function);
  Summary& summary = entry->second;
  if (is_new) {
    const size_t reads_before = provisional_reads_;
    ++nesting_;
    summary = scan(function);
    --nesting_;
    summary.is_final = provisional_reads_ == reads_before;
    if (!summary.is_final) provisional_.push_back(&function);
    if (nesting_ == 0) resolve_recursion();
  }
  if (!summary.is_final) ++provisional_reads_;
  return summary;
}

void Changes::resolve_recursion() {
  ++nesting_;
  bool has_grown = true;
  for (unsigned round = 0; round < most_rounds && std::exchange(has_grown, false); ++round) {
    // A scan may add to the list, if the first one was cut short.
    for (const FunctionDecl* function : std::vector(provisional_)) {
      Summary again = scan(*function);
      has_grown |= again.exported.size() > summaries_[function].exported.size();
      summaries_[function] = std::move(again);
    }
  }
  --nesting_;
  for (const FunctionDecl* function : std::exchange(provisional_, {})) summaries_[function].is_final = true;
}

}  // namespace recant::instrument

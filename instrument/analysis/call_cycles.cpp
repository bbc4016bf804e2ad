#include "analysis/call_cycles.hpp"

#include <llvm/ADT/SCCIterator.h>

// NOLINTBEGIN(readability-identifier-naming): LLVM chooses these names
template <>
struct llvm::GraphTraits<recant::instrument::CallCycles::Node*> {
  using NodeRef = recant::instrument::CallCycles::Node*;
  using ChildIteratorType = std::vector<NodeRef>::iterator;
  static NodeRef getEntryNode(NodeRef node) { return node; }
  static ChildIteratorType child_begin(NodeRef node) { return node->callees.begin(); }
  static ChildIteratorType child_end(NodeRef node) { return node->callees.end(); }
};
// NOLINTEND(readability-identifier-naming)

namespace recant::instrument {

using namespace clang;

CallCycles::CallCycles(CallGraph& graph, ArrayRef<const FunctionDecl*> functions,
                       const llvm::DenseSet<const FunctionDecl*>& address_taken)
    : graph_(graph) {
  other_file_->callees.push_back(indirect_);
  for (const FunctionDecl* function : functions) {
    Node* node = node_of(*function);
    const auto* method = dyn_cast<CXXMethodDecl>(function);
    const bool may_be_pointed_to =
        function->getOverloadedOperator() == OO_Call || (method && method->isVirtual());
    if (may_be_pointed_to || address_taken.contains(function->getCanonicalDecl())) {
      indirect_->callees.push_back(node);
    }
    // Another file has its own copy of an inline function, and hooks that.
    if (function->isExternallyVisible() && !function->isInlined()) other_file_->callees.push_back(node);
  }
  while (!pending_.empty()) {
    const FunctionDecl* function = pending_.back();
    pending_.pop_back();
    add_calls_of(*function);
  }
  number_components();
}

CallCycles::Node* CallCycles::node_of(const FunctionDecl& function) {
  const auto [known, is_new] = by_function_.try_emplace(function.getCanonicalDecl(), nullptr);
  if (is_new) {
    known->second = &nodes_.emplace_back();
    pending_.push_back(&function);
  }
  return known->second;
}

/// A library leads back to the user only through its templates, and through pointers to functions.
CallCycles::Node* CallCycles::target_of(const Call& call, bool in_user_code) {
  const FunctionDecl* callee = call.callee;
  if (callee == nullptr) return call.is_indirect() ? indirect_ : nullptr;
  if (graph_.provider(*callee) != Provider::user)
    return callee->isTemplateInstantiation() ? node_of(*callee) : nullptr;
  if (in_user_code && call.is_virtual) return indirect_;
  if (callee->hasBody()) return node_of(*callee);
  return callee->isDefaulted() || callee->getBuiltinID() != 0 ? nullptr : other_file_;
}

void CallCycles::add_calls_of(const FunctionDecl& function) {
  Node* node = node_of(function);
  const bool is_user = graph_.provider(function) == Provider::user;
  for (const Call& call : graph_.calls_in(function)) {
    if (Node* target = target_of(call, is_user)) node->callees.push_back(target);
  }
}

void CallCycles::number_components() {
  Node root;
  for (Node& node : nodes_) root.callees.push_back(&node);
  unsigned number = 0;
  for (auto component = llvm::scc_begin(&root); !component.isAtEnd(); ++component) {
    ++number;
    for (Node* node : *component) node->component = number;
  }
}

bool CallCycles::is_recursive(const FunctionDecl& caller, const Stmt& stmt) {
  const std::optional<Call> call = as_call(stmt);
  const Node* target = call ? target_of(*call, true) : nullptr;
  return target != nullptr && target->component == node_of(caller)->component;
}

}  // namespace recant::instrument

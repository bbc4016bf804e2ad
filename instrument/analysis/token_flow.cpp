#include "analysis/token_flow.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The blocks that follow or precede `block`, without those that Clang has proved unreachable from it.
SmallVector<const CFGBlock*, 2> adjacent(const CFGBlock& block, bool forward) {
  SmallVector<const CFGBlock*, 2> blocks;
  for (const CFGBlock* each : forward ? block.succs() : block.preds()) {
    if (each && !(forward ? block : *each).hasNoReturnElement()) blocks.push_back(each);
  }
  return blocks;
}

bool is_handler(const CFGBlock& block) { return isa_and_nonnull<CXXCatchStmt>(block.getLabel()); }

/// The node under which `TokenUses` knows an element of the graph.
const Stmt* key_of(const Stmt* stmt) {
  const auto* declaration = dyn_cast<DeclStmt>(stmt);
  if (!declaration) return isa<CallExpr, DeclRefExpr>(stmt) ? stmt : nullptr;
  const auto* variable = dyn_cast<VarDecl>(declaration->getSingleDecl());
  return variable ? variable->getInit() : nullptr;
}

}  // namespace

bool Neighbours::are_all(std::initializer_list<TokenEvent::Kind> allowed) const {
  auto others = kinds;
  for (const TokenEvent::Kind kind : allowed) others.reset(kind);
  return kinds.any() && others.none();
}

TokenFlow::TokenFlow(const FunctionDecl& function) {
  const TokenUses uses(function);
  if (uses.empty()) return;
  CFG::BuildOptions options;
  options.AddLifetime = true;
  options.setAllAlwaysAdd();
  graph_ = CFG::buildCFG(&function, function.getBody(), &function.getASTContext(), options);
  if (!graph_) return;
  find_live_blocks();
  for (const CFGBlock* block : llvm::reverse(*graph_)) {
    if (live_.contains(block)) read_block(*block, uses);
  }
  for (const auto& [key, events] : by_block_) llvm::append_range(events_, llvm::make_pointer_range(events));
}

void TokenFlow::find_live_blocks() {
  SmallVector<const CFGBlock*> pending{&graph_->getEntry()};
  llvm::copy_if(*graph_, std::back_inserter(pending),
                [](const CFGBlock* block) { return is_handler(*block); });
  while (!pending.empty()) {
    const CFGBlock* block = pending.pop_back_val();
    if (live_.insert(block).second) llvm::append_range(pending, adjacent(*block, true));
  }
}

void TokenFlow::read_block(const CFGBlock& block, const TokenUses& uses) {
  const auto add = [&](TokenUse use, const Stmt* stmt) {
    std::vector<TokenEvent>& events = by_block_[{&block, use.token}];
    events.push_back({use, stmt, &block, events.size()});
  };
  for (const CFGElement& element : block) {
    if (const auto node = element.getAs<CFGStmt>()) {
      const TokenUse* use = uses.at(key_of(node->getStmt()));
      if (use) add(*use, node->getStmt());
    } else if (const auto death = element.getAs<CFGLifetimeEnds>();
               death && uses.tracks(death->getVarDecl())) {
      add({TokenEvent::end, death->getVarDecl()}, death->getTriggerStmt());
    }
  }
}

Neighbours TokenFlow::search(const TokenEvent& event, bool forward) const {
  Neighbours found;
  const auto add = [&](const TokenEvent& neighbour) {
    found.events.push_back(&neighbour);
    found.kinds.set(neighbour.kind);
  };
  const std::vector<TokenEvent>& here = by_block_.find({event.block, event.token})->second;
  if (forward ? event.index + 1 < here.size() : event.index > 0) {
    add(here[forward ? event.index + 1 : event.index - 1]);
    return found;
  }
  llvm::DenseSet<const CFGBlock*> seen;
  for (SmallVector<const CFGBlock*> pending{event.block}; !pending.empty();) {
    const CFGBlock& block = *pending.pop_back_val();
    const bool is_edge =
        forward ? &block == &graph_->getExit() : &block == &graph_->getEntry() || is_handler(block);
    if (is_edge) found.kinds.set(TokenEvent::lost);
    for (const CFGBlock* next : adjacent(block, forward)) {
      if (!live_.contains(next) || !seen.insert(next).second) continue;
      const auto* const events = by_block_.find({next, event.token});
      if (events == by_block_.end()) {
        pending.push_back(next);
      } else {
        add(forward ? events->second.front() : events->second.back());
      }
    }
  }
  return found;
}

}  // namespace recant::instrument

#pragma once

#include <clang/Analysis/CFG.h>
#include <llvm/ADT/MapVector.h>

#include <bitset>
#include <memory>
#include <vector>

#include "analysis/token_uses.hpp"

namespace recant::instrument {

/// A use of a token, with its place in the graph.
struct TokenEvent : TokenUse {
  const clang::Stmt* stmt;  ///< For `end`, the block, loop or jump that ends the scope.
  const clang::CFGBlock* block;
  size_t index;  ///< Among the events of this token in `block`.
};

/// The events next to one event, on all paths.
struct Neighbours {
  std::vector<const TokenEvent*> events;
  std::bitset<TokenEvent::kinds> kinds;

  /// Whether there are some, and each is of a kind in `allowed`.
  [[nodiscard]] bool are_all(std::initializer_list<TokenEvent::Kind> allowed) const;
};

/// What happens to the tokens of one function, on Clang's control-flow graph.
///
/// The graph has no edges for exceptions from calls, so nothing is known of a token on entering a handler.
class TokenFlow {
 public:
  explicit TokenFlow(const clang::FunctionDecl& function);

  [[nodiscard]] const std::vector<const TokenEvent*>& events() const { return events_; }
  [[nodiscard]] Neighbours before(const TokenEvent& event) const { return search(event, false); }
  [[nodiscard]] Neighbours after(const TokenEvent& event) const { return search(event, true); }

 private:
  void find_live_blocks();
  void read_block(const clang::CFGBlock& block, const TokenUses& uses);
  [[nodiscard]] Neighbours search(const TokenEvent& event, bool forward) const;

  std::unique_ptr<clang::CFG> graph_;
  llvm::DenseSet<const clang::CFGBlock*> live_;
  llvm::MapVector<std::pair<const clang::CFGBlock*, const clang::VarDecl*>, std::vector<TokenEvent>>
      by_block_;
  std::vector<const TokenEvent*> events_;
};

}  // namespace recant::instrument

#pragma once

#include <cstddef>
#include <vector>

#include "protocol/prefetch.hpp"
#include "scheduler/actor.hpp"

namespace recant::runtime {

/// Actors that a worker has claimed only to hand them a notification.
class Errands {
 public:
  [[nodiscard]] bool empty() const { return actors_.empty(); }
  void add(Actor& actor) { actors_.push_back(&actor); }

  /// Visits them oldest first, so that an actor takes all the answers to a roll in one go. `visit` may add
  /// more.
  template <class Visit>
  void drain(Visit visit) {
    for (std::size_t index = 0; index < actors_.size(); ++index) {  // NOLINT(modernize-loop-convert)
      if (index + 4 * stride < actors_.size()) look_ahead(index);
      visit(*actors_[index]);
      if (index >= 1024 && 2 * index >= actors_.size()) {
        actors_.erase(actors_.begin(), actors_.begin() + static_cast<std::ptrdiff_t>(index));
        index = 0;
      }
    }
    actors_.clear();
  }

 private:
  static constexpr std::size_t stride = 2;

  /// A wide rollback visits actors that have left the cache. Each stage reads what the one before has
  /// fetched.
  void look_ahead(std::size_t index) const {
    protocol::prefetch(actors_[index + 4 * stride], sizeof(Actor));
    const Actor& third = *actors_[index + 3 * stride];
    third.inbox.prefetch();
    protocol::prefetch(third.recovery_if_any.get(), Recovery::usual_bytes);
    if (const auto& recovery = actors_[index + 2 * stride]->recovery_if_any) recovery->prefetch_history();
    if (const auto& recovery = actors_[index + stride]->recovery_if_any) recovery->prefetch_saved_state();
  }

  std::vector<Actor*> actors_;
};

}  // namespace recant::runtime

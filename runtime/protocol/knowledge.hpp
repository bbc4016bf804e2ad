#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "protocol/notification.hpp"

namespace recant::protocol {

/// What the owner of a checkpoint has heard from the delayed commits that wait for it, directly or not.
///
/// A commit passes its facts to just one of the checkpoints that it waits for: the first on a shortest path
/// to one of which it knows nothing. Telling them all would take cubic time when many commits wait for each
/// other. One is enough. Were the facts to come to rest in a loop, all its members would know the same, yet
/// each would be nearer to the unknown than the one before. So some member of a cycle comes to know all of
/// it.
class Knowledge {
 public:
  struct Known {
    Fact fact;
    bool told = false;
  };

  void learn(const Fact& fact);

  /// Notes that the commit of `subject`, whose knowledge this is, now waits for `waits`.
  void state_own(const Tag& subject, const std::vector<Tag>& waits);

  /// If `subject` and all that it waits for, directly or not, wait only for each other, returns them all.
  [[nodiscard]] std::optional<std::vector<Tag>> closed_cycle(const Tag& subject) const;

  /// The checkpoint whose owner should hear the news; null if nothing is unknown.
  [[nodiscard]] Tag next_hop(const Tag& subject) const;

  /// True if anything has changed since `take_news`.
  [[nodiscard]] bool has_news() const;
  /// The facts that have not been passed on to `listener` yet.
  std::shared_ptr<const std::vector<Fact>> take_news(CheckpointId listener);

  [[nodiscard]] CheckpointId listener() const { return listener_; }
  /// Sorted by subject.
  [[nodiscard]] const std::vector<Known>& known() const { return known_; }

 private:
  [[nodiscard]] std::size_t place_of(const Tag& subject) const;
  [[nodiscard]] bool has_fact_at(std::size_t place, const Tag& subject) const;

  std::vector<Known> known_;
  CheckpointId listener_;  ///< Who has the facts that are `told`.
};

}  // namespace recant::protocol

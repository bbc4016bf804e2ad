#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "protocol/notification.hpp"

namespace recant::protocol {

/// What the owner of a checkpoint has heard from the delayed commits that wait for it, directly or not. Facts
/// flow from each commit to those it waits for, so every member of a cycle comes to know the whole cycle.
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

  /// True if `take_news` would return any.
  [[nodiscard]] bool has_news() const;
  /// The facts that have not been passed on yet.
  std::shared_ptr<const std::vector<Fact>> take_news();

  /// Sorted by subject.
  [[nodiscard]] const std::vector<Known>& known() const { return known_; }

 private:
  [[nodiscard]] std::size_t place_of(const Tag& subject) const;
  [[nodiscard]] bool has_fact_at(std::size_t place, const Tag& subject) const;

  std::vector<Known> known_;
};

}  // namespace recant::protocol

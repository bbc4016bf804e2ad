#pragma once

#include <memory>

#include "finality/effect_queue.hpp"

namespace recant::runtime {

struct Actor;

/// A node's queue of effects, as its actors use it. A rollback withdraws what they have submitted.
class Outbox : public EffectQueue {
 public:
  using EffectQueue::submit;
  /// Submits a step of `actor`, or of process code if that is null.
  void submit(Actor* actor, std::shared_ptr<Waiting> step);
  /// Precedes a commit that may be delayed. `index` is the place of its checkpoint in the history.
  void tie(Actor& actor, std::size_t index);
};

}  // namespace recant::runtime

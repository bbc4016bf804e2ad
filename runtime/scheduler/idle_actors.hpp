#pragma once

#include <cstddef>

#include "actor/timers.hpp"
#include "scheduler/run_queue.hpp"

namespace recant::runtime {

class Node;

/// Packs the stacks (fiber/packed_stacks.hpp) of actors that have not run between two sweeps. Only the
/// monitor uses it. It sweeps a page of the actor table at a time, so that timers and ticks go on.
class IdleActors {
 public:
  explicit IdleActors(Node& node);

  /// Returns when to call it again. An actor that is woken while this has claimed it goes to `woken`.
  Instant sweep(Instant now, bool is_any_running, RunQueue& woken);

 private:
  Node& node_;
  const bool may_pack_;
  Instant due_{};
  std::size_t next_page_ = 0;
  int sweeps_left_ =
      0;  ///< Until all that have run are packed. An idle program then takes no processor time.
};

}  // namespace recant::runtime

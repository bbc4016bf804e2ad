#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "actor/actor.hpp"
#include "actor/envelope.hpp"
#include "actor/timers.hpp"

namespace recant::runtime {

/// Decides which actor moves next, and on which thread. All calls but `run` may come from any thread.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  /// Returns when no actor can move and no timer is pending, or after `stop`.
  virtual void run() = 0;
  virtual void stop() = 0;

  /// Delivers to an actor of this node.
  virtual void post(Owned<Envelope> envelope) = 0;
  /// Likewise, but only once there is nothing better to do, or a while has passed. Only on a worker.
  virtual void post_lazily(Owned<Envelope> envelope) = 0;

  [[nodiscard]] virtual Instant now() const = 0;
  virtual void add_timer(const Timer& timer) = 0;
  virtual void remove_timer(const Timer& timer) = 0;

  /// Asked by a final actor that is about to take a checkpoint: should it let others go first, and how?
  virtual std::optional<Suspension> before_new_work() = 0;
  /// Asked by a monitor hook that found `recant_attention` raised. It may lower the flag.
  virtual bool should_preempt(const Actor& actor) = 0;

  /// Reproducible under a seed.
  virtual std::uint64_t random() = 0;
};

}  // namespace recant::runtime

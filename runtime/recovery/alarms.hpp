// The timers that recovery keeps for an actor, beside that of its present wait.
#pragma once

#include <cstdint>

#include "actor/actor.hpp"
#include "actor/node.hpp"

namespace recant::runtime {

class SideTimer {
 public:
  [[nodiscard]] bool is_pending() const { return timer_.deadline != never; }
  [[nodiscard]] Instant deadline() const { return timer_.deadline; }

  void set(Actor& actor, Instant deadline) {
    cancel(actor);
    timer_ = {deadline, actor.pid, ++actor.serial};
    actor.node->scheduler().add_timer(timer_);
  }

  void cancel(Actor& actor) {
    if (is_pending()) actor.node->scheduler().remove_timer(timer_);
    timer_ = {};
  }

  /// True if the alarm is this timer's, which is then no longer pending.
  bool take_alarm(std::uint64_t serial) {
    if (!is_pending() || serial != timer_.serial) return false;
    timer_ = {};
    return true;
  }

 private:
  Timer timer_;
};

/// Of a `Transaction`. It is kept while the checkpoint is, since a delayed commit may be reopened.
struct Deadline {
  std::uint64_t checkpoint = 0;  ///< Its serial.
  Instant time;
  SideTimer timer{};  ///< Pending while the checkpoint is open.
};

/// When a held actor that keeps a message out next asks whether its holder is stalled.
struct Patience {
  protocol::CheckpointId holder;
  bool is_last_resort = false;
  Instant due{};
  detail::Duration interval{};
  /// Most conflicts end in microseconds. So a short timer is left to run out, and serves for many.
  SideTimer timer;
  bool is_long = false;
};

}  // namespace recant::runtime

#pragma once

#include <algorithm>
#include <chrono>

#include "scheduler/timers.hpp"

namespace recant::runtime {

/// How long the monitor waits between ticks. A tick takes a core from an actor, and on a virtual machine a
/// core that has just run makes `mprotect` three times as slow on the others. So ticks that help nobody
/// become rarer, but never lie further apart than an eighth of the time that they have not been needed.
class Pace {
 public:
  /// What a tick found, from the least urgent to the most.
  enum class Need {
    none,      ///< Actors hand over to each other by themselves, and no other is waiting.
    fairness,  ///< Some compute, and send nothing.
    prompt,    ///< An actor that was sent something may be waiting for a time slice to end.
  };

  static constexpr Instant shortest = std::chrono::milliseconds(1);

  [[nodiscard]] Instant interval() const { return interval_; }

  void adapt(Need need, Instant now) {
    if (need == Need::prompt) quiet_since_ = now;
    interval_ = std::clamp((now - quiet_since_) / 8, shortest, (need == Need::none ? 16 : 4) * shortest);
  }

 private:
  Instant quiet_since_{};
  Instant interval_ = shortest;
};

}  // namespace recant::runtime

#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace recant::runtime {

/// What one worker posts in a millisecond.
struct Traffic {
  static constexpr std::uint64_t heavy = 300;

  std::uint64_t posts = 0;
  std::uint64_t crossings = 0;  ///< Those to an actor that another worker ran last.
};

/// Decides whether actors are spread over the workers. Actors that talk to each other all the time are faster
/// on one core, and their transactions do not overlap there. So when many envelopes cross between workers,
/// the actors are gathered on one, until the talk dies down or it is time for another try.
class Sharing {
 public:
  /// `always`: they stay spread, which makes a harder test.
  explicit Sharing(bool always) : always_(always) {}

  [[nodiscard]] bool is_on() const { return on_.load(std::memory_order_relaxed); }

  /// Called by the monitor alone.
  void tick(Traffic busiest) {
    if (always_) return;
    if (!is_on()) {
      calm_ticks_ = busiest.posts < Traffic::heavy ? calm_ticks_ + 1 : 0;
      on_ = --ticks_to_next_try_ == 0 || calm_ticks_ == calm_ticks_needed;
    } else if (busiest.crossings >= Traffic::heavy) {
      on_ = false;
      calm_ticks_ = 0;
      ticks_to_next_try_ = patience_;
      patience_ = std::min(4 * patience_, most_patience);
    } else {
      patience_ = std::max(patience_ - 1, least_patience);
    }
  }

 private:
  static constexpr unsigned calm_ticks_needed = 3;
  static constexpr unsigned least_patience = 32;
  static constexpr unsigned most_patience = 1024;

  const bool always_;
  std::atomic<bool> on_ = true;
  unsigned calm_ticks_ = 0;
  unsigned ticks_to_next_try_ = 0;
  unsigned patience_ = least_patience;
};

}  // namespace recant::runtime

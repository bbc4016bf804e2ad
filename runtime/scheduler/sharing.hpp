#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace recant::runtime {

/// What the workers whose actors talk to each other have done in a millisecond.
struct Traffic {
  static constexpr std::uint64_t heavy = 300;

  std::uint64_t received = 0;   ///< Messages, by all of them. Those that only pile up are no progress.
  std::uint64_t posts = 0;      ///< Envelopes of any kind, by all of them.
  std::uint64_t crossings = 0;  ///< Of the one that posts most envelopes to actors of other workers.
};

/// Decides whether actors that talk across workers stay there. If they compute little they are faster on one
/// core, and their transactions do not overlap there. If they compute much they are slower. No count tells
/// which, so this tries: it gathers them for a few ticks, and keeps to the way in which more messages were
/// received. It tries the other way again later, ever more rarely.
class Sharing {
 public:
  /// `always`: they stay spread, which makes a harder test.
  explicit Sharing(bool always) : always_(always) {}

  /// If not, each conversation moves to the first of its workers.
  [[nodiscard]] bool is_on() const { return on_.load(std::memory_order_relaxed); }

  /// Called by the monitor alone.
  void tick(Traffic traffic) {
    if (always_) return;
    switch (phase_) {
      case Phase::spread:
        if (ticks_ < wait_) ++ticks_;
        if (ticks_ == wait_ && traffic.crossings >= Traffic::heavy) enter(Phase::measuring_spread);
        return;
      case Phase::measuring_spread:
        spread_messages_ += traffic.received;
        if (++ticks_ == measured_ticks) enter(Phase::measuring_gathered);
        return;
      case Phase::measuring_gathered:
        if (++ticks_ > settling_ticks) gathered_messages_ += traffic.received;
        if (ticks_ == settling_ticks + measured_ticks) decide();
        return;
      case Phase::gathered:
        calm_ticks_ = traffic.posts < Traffic::heavy ? calm_ticks_ + 1 : 0;
        if (++ticks_ < wait_ && calm_ticks_ < measured_ticks) return;
        wait_ = 0;
        return enter(Phase::spread);
    }
  }

 private:
  enum class Phase : std::uint8_t { spread, measuring_spread, measuring_gathered, gathered };

  static constexpr unsigned settling_ticks = 2;
  static constexpr unsigned measured_ticks = 2;
  static constexpr unsigned least_patience = 32;
  static constexpr unsigned most_patience = 1024;

  void enter(Phase phase) {
    if (phase == Phase::measuring_spread) spread_messages_ = gathered_messages_ = 0;
    phase_ = phase;
    ticks_ = calm_ticks_ = 0;
    on_ = phase == Phase::spread || phase == Phase::measuring_spread;
  }

  void decide() {
    // A tie goes to one core: the others may have better things to do.
    const Phase better = 9 * gathered_messages_ >= 8 * spread_messages_ ? Phase::gathered : Phase::spread;
    patience_ = better == verdict_ ? std::min(4 * patience_, most_patience) : least_patience;
    verdict_ = better;
    wait_ = patience_;
    enter(better);
  }

  const bool always_;
  std::atomic<bool> on_ = true;
  Phase phase_ = Phase::spread;
  Phase verdict_ = Phase::measuring_spread;  ///< Of the last try.
  unsigned ticks_ = 0;                       ///< In this phase.
  unsigned wait_ = 0;                        ///< Until the next try.
  unsigned calm_ticks_ = 0;
  unsigned patience_ = least_patience;
  std::uint64_t spread_messages_ = 0;
  std::uint64_t gathered_messages_ = 0;
};

}  // namespace recant::runtime

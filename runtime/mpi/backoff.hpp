#pragma once

#include <chrono>
#include <optional>

namespace recant::mpi {

/// MPI can only be polled. An answer often comes within microseconds, so a wait begins by spinning. It then
/// offers its core, which another node may need, and at last naps for a share of the time that it has lasted.
class Backoff {
 public:
  using Clock = std::chrono::steady_clock;

  void reset() { since_.reset(); }

  /// Call it after each poll that found nothing. Returns how long to nap; zero to poll again at once.
  Clock::duration next_nap();

 private:
  void offer_core(Clock::time_point now);

  std::optional<Clock::time_point> since_;
  Clock::time_point keeps_core_until_;
};

}  // namespace recant::mpi

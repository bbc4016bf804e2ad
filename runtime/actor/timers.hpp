#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <recant/pid.hpp>
#include <set>

#include "actor/envelope.hpp"

namespace recant::runtime {

/// Time since the run began.
using Instant = std::chrono::nanoseconds;
inline constexpr Instant never = Instant::max();
/// The deadline of a pause that ends only when no other timer is pending, and no actor can move.
inline constexpr Instant at_standstill = std::chrono::years(200);

struct Timer {
  Instant deadline = never;
  Pid actor;
  std::uint64_t serial = 0;
  /// A pause is only a scheduling choice: it runs out early when no actor can move before its deadline.
  bool is_pause = false;

  friend auto operator<=>(const Timer&, const Timer&) = default;
};

/// The pending timers of a node. Not thread-safe.
class Timers {
 public:
  void add(const Timer& timer) { (timer.is_pause ? pauses_ : others_).insert(timer); }
  void remove(const Timer& timer) { (timer.is_pause ? pauses_ : others_).erase(timer); }

  [[nodiscard]] bool empty() const { return pauses_.empty() && others_.empty(); }
  [[nodiscard]] bool has_pause() const { return !pauses_.empty(); }
  [[nodiscard]] Instant next_deadline() const { return std::min(first_of(pauses_), first_of(others_)); }

  /// Removes the timers that have run out, and hands an alarm for each to `post`.
  template <class Post>
  void expire(Instant now, bool is_idle, Post post) {
    // A sleeper that wakes in time may be the one that the paused actors wait for.
    const bool end_pauses = is_idle && first_of(others_) > first_of(pauses_);
    expire(others_, now, post);
    const Instant last_ended = first_of(pauses_) < at_standstill ? at_standstill - Instant(1) : at_standstill;
    expire(pauses_, end_pauses ? last_ended : now, post);
  }

 private:
  static Instant first_of(const std::set<Timer>& timers) {
    return timers.empty() ? never : timers.begin()->deadline;
  }

  template <class Post>
  static void expire(std::set<Timer>& timers, Instant now, Post& post) {
    for (; !timers.empty() && first_of(timers) <= now; timers.erase(timers.begin())) {
      post(make_control(Envelope::Kind::alarm, Pid(), timers.begin()->actor, timers.begin()->serial));
    }
  }

  std::set<Timer> pauses_;
  std::set<Timer> others_;
};

}  // namespace recant::runtime

#pragma once

#include <cstdint>
#include <map>
#include <recant/pid.hpp>
#include <utility>

namespace recant::net {

/// Who keeps a socket open: the actor that used it last, and whoever has been handed it since.
///
/// Each *claim* has a time. A use that is final ends all earlier claims. A handle in a message is a claim of
/// nobody, and the actor that takes the message gets one with the same time. So an actor may accept, spawn
/// and end, and yet one that only stores a handle does not keep the socket from closing.
class Keepers {
 public:
  using Time = std::uint64_t;

  [[nodiscard]] bool empty() const { return claims_.empty(); }
  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] bool includes(Pid actor) const;
  /// True if a further use would change nothing.
  [[nodiscard]] bool was_last_used_by(Pid actor) const;

  Time use(Pid actor);
  void confirm_use(Time time);

  Time hand_over();
  /// Returns false if that gives the actor no new claim.
  bool receive(Time hand_over, Pid actor);
  /// The actor's earlier receipts are needed no more.
  void confirm_receipt(Time hand_over, Pid actor);

  /// `actor` is null for a hand-over.
  void remove(Time time, Pid actor) { claims_.erase({time, actor}); }
  void remove_all_of(Pid actor, Time until);

 private:
  enum class Claim : std::uint8_t { use, hand_over, receipt };

  std::map<std::pair<Time, Pid>, Claim> claims_;
  Time now_ = 0;
};

}  // namespace recant::net

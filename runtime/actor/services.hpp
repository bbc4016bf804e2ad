// Where the optional library of requests, timers and supervision joins an actor.
#pragma once

#include <cstdint>
#include <limits>

#include "actor/running.hpp"

namespace recant::runtime {

struct Services {
  static constexpr std::uint64_t whenever = std::numeric_limits<std::uint64_t>::max();

  // Called on the fiber, as process code.

  /// Unwinds an `interrupted` actor if a stop arrived `before` that number in its mailbox, and may be taken.
  /// Returns true if a rollback has led back here.
  bool (*heed_stop)(Actor& actor, Site site, std::uint64_t before);
  /// Likewise, where no receive is under way. One that is `busy` gets a moment to reach a wait.
  void (*look_for_stop)(Actor& actor, Site site, bool is_busy);
  /// The actor's function is over. Does not return if it starts again.
  void (*end)(Actor& actor);

  // Called while no fiber runs, for requests that nobody will take.

  void (*answer_for_ended)(Actor& actor);
  void (*answer_for_gone)(Node& node, const Message& request);
};

/// Null unless the program uses that library.
extern const Services* services;

/// As `block`, for a wait that `stop` ends too. It may return true early, and is then called again.
inline bool block_unless_stopped(Actor& actor, Wait::Kind kind, Site site, Instant deadline = never) {
  if (actor.life == Life::interrupted) services->look_for_stop(actor, site, false);
  actor.state.wait.is_stoppable = true;
  const bool in_time = block(actor, kind, site, deadline);
  actor.state.wait.is_stoppable = false;
  if (actor.life == Life::interrupted) services->look_for_stop(actor, site, false);
  return in_time;
}

}  // namespace recant::runtime

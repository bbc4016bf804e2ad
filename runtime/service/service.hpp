// The optional library behind <recant/service.hpp>. It adds nothing to the protocol: a request, an answer and
// a stop are messages, and a timer is an actor. So a rollback undoes them as it does any other.
//
// - What the library knows of an actor lies in that actor's memory (`ServiceState`, `ActorState::owed`), and
//   a rollback restores it. Only actor code may change it.
// - Each ask gets at least one answer once the asked actor has ended. The asker takes the oldest.
// - An answer that nobody waits for leaves the mailbox without being received, so it draws nobody in.
//
// The core reaches this room through `Services` (actor/services.hpp).
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <recant/service/lifetimes.hpp>
#include <set>
#include <unordered_map>
#include <utility>

#include "actor/node.hpp"
#include "actor/services.hpp"

namespace recant::runtime {

struct Supervision {
  Restarts limit;
  std::unique_ptr<detail::Incarnation> incarnation;
  std::deque<Instant> restarts;  ///< Those that still count.
};

/// An actor that asks and serves, and does no more, never needs one.
struct ServiceState {
  static constexpr std::size_t fewest_timers_to_prune = 16;

  /// Each `ask_later` that may still be waited for: who was asked, and its id.
  std::set<std::pair<Pid, std::uint64_t>> asks;
  /// The latest request of each asker that the actor may not have answered. It cannot know whether another
  /// has. The key is the asker's slot, so those who have gone do not pile up.
  std::unordered_map<std::uint64_t, detail::Ticket> askers;

  std::map<Pid, Instant> timers;  ///< Each with the time at which it ends by itself.
  std::size_t prune_timers_at = fewest_timers_to_prune;

  std::optional<Supervision> supervision;
  /// The number of the stop that a hook has seen, and when it first did.
  std::pair<std::uint64_t, Instant> stop_seen{Services::whenever, {}};
};

/// Makes it if there is none. Called as actor code.
ServiceState& service_state(Actor& actor);

// The parts of `Services`.
bool heed_stop(Actor& actor, Site site, std::uint64_t before);
void look_for_stop(Actor& actor, Site site, bool is_busy);
void answer_for_ended(Actor& actor);
void answer_for_gone(Node& node, const Message& request);

// The steps of `Services::end`, as process code.
void tell_askers_of_end(Actor& actor);
void cancel_timers(Actor& actor);
void restart_if_supervised(Actor& actor);

void send_stop(Actor* sender, Node& node, Pid target, Site site);

}  // namespace recant::runtime

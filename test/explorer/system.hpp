#pragma once

#include <deque>
#include <vector>

#include "move.hpp"

namespace explorer {

/// One state of the whole system.
struct World {
  std::vector<const Actor*> actors;  ///< By id. Null until the spawn has arrived.
  std::vector<Envelope*> under_way;  ///< Sorted by channel; oldest first within each.
  std::vector<News> nodes;

  // For the oracle.
  Set rolled_back = 0;
  Set printed = 0;     ///< The past of all output that has appeared.
  Set restarted = 0;   ///< Those of `rolled_back` that the protocol chose.
  Set isolated = 0;    ///< All such transactions that have begun.
  Set savepoints = 0;  ///< Those of them that began inside another.
  int retries = 0;

  // For the fairness of probes.
  int hasty_probes = 0;
  int stalls = 0;            ///< The restarts that probes have caused.
  std::uint64_t probed = 0;  ///< The actors that have probed since anything else moved, one bit for each.

  [[nodiscard]] const Actor* actor(protocol::ActorId id) const {
    return id < actors.size() ? actors[id] : nullptr;
  }
  /// Overwrites `key`, which the caller keeps for the sake of its buffer.
  const Key& encode(Key& key) const;
};

/// The states of a scenario, and the moves between them.
///
/// A move reads only the actor, the envelope and the cells that those refer to. So the protocol runs once for
/// each such combination, and its outcome serves every state of the rest of the system.
class System {
 public:
  System(const Scenario& scenario, const Setup& setup) : catalogue_(scenario, setup) {}

  World start();
  [[nodiscard]] std::vector<Move> moves(const World& world) const;
  /// Throws `Violation` if the move goes wrong; then the system must not be asked for that move again.
  const Outcome& apply(World& world, const Move& move);
  /// For a world that has no moves. Throws `Violation`.
  void judge_rest(const World& world);

  [[nodiscard]] const Catalogue& catalogue() const { return catalogue_; }

 private:
  void add_own_moves(const World& world, const Actor& actor, std::vector<Move>& moves) const;
  void add_patient_moves(const World& world, std::vector<Move>& moves) const;
  void judge_isolation(World& world, const Move& move, const Outcome& outcome) const;
  [[nodiscard]] bool can_arrive(const World& world, std::size_t place) const;
  const Outcome& outcome_of(const Actor* actor, const Move& move, News news);
  void update_node(World& world, std::size_t node) const;

  Catalogue catalogue_;
  Index performed_;
  std::deque<Outcome> outcomes_;
  Key key_;
};

}  // namespace explorer

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "protocol/mailbox.hpp"

namespace recant::protocol {

/// A message that a held actor would take, but must keep out.
struct Conflict {
  /// What ends the conflict, short of the holder's end.
  enum class Remedy : std::uint8_t {
    none,      ///< Nothing that keeps the two transactions apart.
    wound,     ///< The message is of an older transaction, so the holder starts again.
    give_way,  ///< If the holder stalls, it starts again.
    let_in,    ///< If the holder stalls, the actor takes the message: giving way would not help.
    join,      ///< If the actor's own transaction stalls, it starts again inside that of the message.
    join_now,  ///< Likewise, but at once: it has sent nothing yet.
  };

  std::uint64_t number = 0;  ///< Of the message's `Arrival`.
  const detail::Type* type = nullptr;
  ActorId sender = nobody;
  Remedy remedy = Remedy::none;
  CheckpointId holder;
  CheckpointId rival;  ///< The transaction of the message. Its owner is nobody if the message is plain.
};

/// What the present receive of a held actor has kept out.
struct Door {
  std::vector<Conflict> conflicts;      ///< Oldest first.
  std::optional<std::uint64_t> let_in;  ///< The number of a message that the next search takes all the same.
  std::optional<Conflict> joining;      ///< From `Restart::joins` until `Participant::join`.

  void clear() {
    conflicts.clear();
    let_in.reset();
  }
};

}  // namespace recant::protocol

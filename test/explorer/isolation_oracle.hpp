// What isolation promises, in terms of causality alone. Nothing here knows of holding, ages or probes.
//
// An actor is *in* a transaction if that is open and happened before the actor's present state.
#pragma once

#include <span>
#include <vector>

#include "oracle.hpp"

namespace explorer {

/// The whole system at one moment.
struct Scene {
  std::vector<const Diary*> diaries;  ///< By actor. Null for one that does not exist.
  Set isolated = 0;
  Set savepoints = 0;  ///< The isolated transactions that began inside another.
  Set rolled_back = 0;

  /// The isolated transactions whose owners have neither left nor undone them.
  [[nodiscard]] Set open() const;
};

/// A message that its receiver takes, or would take.
struct Receipt {
  Mail mail;
  Set past = 0;
  bool was_skipped = false;  ///< The receiver has had it before, and would not take it then.
  Set born_within = 0;       ///< The past of the receiver's spawn.
};

/// An isolated transaction commits, or throws.
struct Ending {
  Set transaction = 0;
  Set past = 0;
};

/// Throws if the receiver is in a transaction that must not see this message, or be seen by its sender.
void judge_receipt(const Scene& scene, const Receipt& receipt, bool is_tame);

/// Throws unless the order in which transactions end is a serial one. That order agrees with real time.
void judge_ending(const Scene& scene, const Ending& ending);

/// For a system at rest, in which an actor still waits although it has these messages, which it asks for.
/// Throws unless taking any of them would mix two transactions, and the first would not be wanted otherwise.
void judge_kept_out(const Scene& scene, std::span<const Receipt> wanted, bool is_tame);

}  // namespace explorer

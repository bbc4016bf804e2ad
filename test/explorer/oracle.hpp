// What is right, stated in terms of causality alone. Nothing here knows of tags, histories or notifications,
// and nothing here includes the protocol.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace explorer {

/// A set of checkpoints, one bit for each.
using Set = std::uint64_t;

struct Violation : std::runtime_error {
  using runtime_error::runtime_error;
};

inline void require(bool holds, const char* violation) {
  if (!holds) throw Violation(violation);
}

/// Identifies a message. Serials rise with each send, and are not reused after a rollback.
struct Mail {
  std::size_t from = 0;
  std::size_t to = 0;
  std::size_t serial = 0;
  bool urgent = false;

  friend auto operator<=>(const Mail&, const Mail&) = default;
};

/// What an actor has done that still stands. It is saved and restored with the rest of the actor's state.
struct Diary {
  struct Attempt {
    Set checkpoint = 0;
    Set past_at_check = 0;
    std::optional<Set> past_at_commit;
    bool isolated = false;
  };

  /// An answer that was received in a savepoint, and so may live on in the exception that left it.
  struct Glimpse {
    std::size_t actor = 0;  ///< Who gave it.
    Set savepoint = 0;
    Set within = 0;  ///< The past of the savepoint.
  };

  Set past = 0;  ///< Every `check` that happened before this state, in any actor.
  std::vector<Mail> sent;
  std::vector<Mail> received;
  std::vector<Attempt> attempts;
  std::vector<Glimpse> glimpses;
};

/// An actor of a system in which nothing can move.
struct Witness {
  std::string name;
  std::size_t number = 0;
  const Diary* diary = nullptr;
  std::vector<Mail> unread;
  bool gone = false;  ///< Messages to it are dropped.
  bool blocked = false;
  Set unresolved =
      0;  ///< The checkpoints that it, or a message that it could receive, takes to be undecided.
};

/// The serial of the last of `mails` in the stream of `mail`, or zero. A stream is what one actor sends to
/// another with one urgency. No receive can tell its messages apart, so it must arrive whole and in order.
std::size_t last_in_stream(std::span<const Mail> mails, const Mail& mail);

/// Throws unless each sender's messages are in the order in which they were sent.
void judge_order(std::span<const Mail> mailbox);

/// Throws if there is a deadlock, an orphan, a leak, or a message that was lost, doubled or overtaken.
void judge_rest(std::span<const Witness> actors, Set rolled_back);

}  // namespace explorer

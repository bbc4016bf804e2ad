// The parts of a state of the system, as values.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "index.hpp"
#include "oracle.hpp"
#include "protocol/participant.hpp"

namespace explorer {

namespace protocol = recant::protocol;

/// The one cell of a checkpoint. Before each step it is set to what the node of that step knows.
struct Cell : protocol::Cell {
  Cell(protocol::CheckpointId checkpoint, protocol::Age its_age, Set own_bit)
      : protocol::Cell(checkpoint, its_age), bit(own_bit) {}
  Set bit;
};

/// What a node knows, in the cells that it has.
struct News {
  Set final = 0;
  Set rolled_back = 0;
  Set ended = 0;

  [[nodiscard]] Set cells() const { return final | rolled_back | ended; }
  [[nodiscard]] News about(Set wanted) const {
    return {final & wanted, rolled_back & wanted, ended & wanted};
  }
  [[nodiscard]] News beyond(News old) const {
    return {final & ~old.final, rolled_back & ~old.rolled_back, ended & ~old.ended};
  }
};

inline Set set_of(const protocol::Tag& tag) { return static_cast<const Cell&>(*tag).bit; }
Set set_of(const protocol::TagSet& tags);

/// All that a checkpoint saves.
struct Program {
  std::size_t next = 0;                  ///< The place in the script.
  std::vector<protocol::Tag> variables;  ///< The tokens that `check` returned.
  std::vector<protocol::ActorId> known;  ///< For each script, the actor that `send` means by it.
  protocol::ActorId last_sender = protocol::nobody;
  protocol::ActorId last_asker = protocol::nobody;  ///< The sender of the last urgent message.
  Diary diary;
};

struct Image : protocol::Image {
  Program program;
  std::size_t copy = 0;  ///< Tells equal images of one actor apart.
  std::size_t id = 0;
};

/// A line of output. An actor prints one after every instruction.
struct Output : protocol::UndoRecord {
  std::size_t instruction = 0;
  Set tags = 0;
  Set past = 0;
  std::size_t id = 0;
};

struct Envelope : protocol::Message {
  enum class Kind : std::uint8_t { message, spawn, notification };

  Kind kind = Kind::message;
  Mail mail;  ///< Only a message has a serial.
  Set past = 0;
  Set ended = 0;                         ///< Those of its tags that the sender knew to have ended.
  std::size_t follows = 0;               ///< The serial of the message before it in its stream.
  std::vector<protocol::ActorId> known;  ///< What a spawned actor inherits.
  protocol::Notification notification{};
  Set cells = 0;  ///< All that it refers to.
  std::size_t id = 0;
};

struct Actor {
  enum class Life : std::uint8_t {
    alive,
    deleted,  ///< Its spawn was undone, but it may still await answers.
    gone,     ///< Its node answers for it.
  };

  protocol::ActorId self = protocol::nobody;
  Life life = Life::alive;
  Program program;
  protocol::Participant participant;
  protocol::Mailbox mailbox;
  bool must_conclude = false;  ///< It is in the middle of a batch of notifications.

  // No rollback takes these back, so no name is used twice.
  std::size_t checks = 0;
  std::size_t sends = 0;
  std::size_t spawns = 0;
  std::uint32_t stalls = 0;   ///< Its clock, for the age of its transactions.
  bool was_reopened = false;  ///< Then it is in no hurry to end one whose commit would be delayed.

  // For the oracle.
  std::vector<Mail> skipped;  ///< What it has left in its mailbox in favour of a later message.
  Set born_within = 0;

  // What has been handed to the protocol and not yet disposed of, oldest first.
  std::vector<const Image*> images;
  std::vector<const Envelope*> messages;
  std::vector<const Output*> outputs;

  Set held = 0;   ///< The checkpoints in its history.
  Set cells = 0;  ///< All that it refers to.
  std::size_t id = 0;
};

/// The cells that a node must keep for the sake of this value.
Set cells_of(const Envelope& envelope);
Set cells_of(const Actor& actor);

/// The explorer's messages have no type, so they share one lane.
inline const protocol::FlatQueue<protocol::Arrival>& arrivals_in(const protocol::Mailbox& mailbox) {
  return mailbox.lane_of(nullptr)->arrivals;
}

/// The messages in the mailbox, oldest first.
std::vector<Mail> unread_of(const Actor& actor);

// Values with equal keys behave alike. A member that is added to the protocol's state must be added to these.
Key key_of(const Image& image);
Key key_of(const Output& output);
Key key_of(const Envelope& envelope);
Key key_of(const Actor& actor);

}  // namespace explorer

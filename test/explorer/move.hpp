// One atomic step of one actor: it uses the protocol as the runtime does.
#pragma once

#include "strict_host.hpp"

namespace explorer {

struct Move {
  enum class Kind : std::uint8_t {
    run,        ///< The next instruction. If that leaves a choice, it commits.
    roll_back,  ///< The other choice.
    take,       ///< An envelope arrives.
    conclude,
    tell,
    probe,
    time_out,  ///< The deadline of its outermost checkpoint that has one.
  };

  Kind kind = Kind::run;
  protocol::ActorId actor = protocol::nobody;
  Envelope* envelope = nullptr;
  bool is_hasty = false;  ///< It is a probe, though something else could move.
};

/// The places in the mailbox of the messages that the actor's next instruction asks for, oldest first.
std::vector<std::size_t> wanted_by(const Catalogue& catalogue, const Actor& actor);

Receipt receipt_of(const Actor& actor, std::size_t place);

/// False if the actor has ended, or waits for mail.
bool can_run(const Catalogue& catalogue, const Actor& actor);

/// The place in the script of the outermost `check` whose deadline can still pass.
std::optional<std::size_t> find_deadline(const Catalogue& catalogue, const Actor& actor);

/// An actor that has done nothing yet, and will know the actors `known` by the names of their scripts.
Actor newborn(const Catalogue& catalogue, protocol::ActorId self, std::vector<protocol::ActorId> known);

/// `news` is what the actor's node knows. The outcome depends on nothing but the arguments.
Outcome perform(Catalogue& catalogue, Actor actor, const Move& move, News news);

/// Ends a run with the actor's history as it is, and requires that all in it is disposed of.
void abandon(Catalogue& catalogue, Actor actor, bool keep, News news);

}  // namespace explorer

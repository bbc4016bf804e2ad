#include "transcript.hpp"

#include <array>

#include "system.hpp"

namespace explorer {
namespace {

std::string describe(const Catalogue& catalogue, const Envelope& envelope) {
  if (envelope.kind != Envelope::Kind::notification) {
    std::string text = envelope.kind == Envelope::Kind::spawn ? "spawn" : "message ";
    if (envelope.kind == Envelope::Kind::message) text += std::to_string(envelope.mail.serial);
    return envelope.tags.empty() ? text : text + " " + catalogue.names(set_of(envelope.tags));
  }
  constexpr std::array kinds{"roll ", "done ", "commit ", "waiting ", "end ", "wound ", "probe "};
  const protocol::Notification& notification = envelope.notification;
  std::string text = kinds.at(static_cast<std::size_t>(notification.kind));
  text += catalogue.names(set_of(notification.tag));
  if (!notification.kept.empty()) text += " keeping " + catalogue.names(set_of(notification.kept));
  if (!notification.facts) return text;
  for (const protocol::Fact& fact : *notification.facts) {
    text += " (" + catalogue.names(set_of(fact.subject)) + " is final if " +
            catalogue.names(set_of(fact.waits)) + ")";
  }
  return text;
}

std::string describe(const Catalogue& catalogue, const World& world, const Move& move) {
  if (move.kind == Move::Kind::conclude) return "concludes";
  if (move.kind == Move::Kind::tell) return "tells";
  if (move.kind == Move::Kind::probe) return "probes";
  if (move.kind == Move::Kind::time_out) return "times out";
  if (move.kind == Move::Kind::take) {
    return "takes " + describe(catalogue, *move.envelope) + " from " +
           catalogue.name(move.envelope->mail.from);
  }
  const Instruction& instruction = *catalogue.next_instruction(*world.actor(move.actor));
  if (instruction.op == Instruction::Op::fail)
    return move.kind == Move::Kind::run ? "does not fail" : "fails";
  if (instruction.op != Instruction::Op::either && instruction.op != Instruction::Op::retry)
    return instruction.text;
  return (move.kind == Move::Kind::run ? "commit" : "rollback") +
         instruction.text.substr(instruction.text.find(' '));
}

std::string describe(const Catalogue& catalogue, const Actor& before, const Outcome& outcome) {
  const Actor& after = *outcome.actor;
  std::string text;
  if (after.participant.door().conflicts.size() > before.participant.door().conflicts.size())
    text += "; keeps a message out";
  if (outcome.restarted != 0) text += "; restarts " + catalogue.names(outcome.restarted);
  if (outcome.undone_by != 0) text += after.program.known.empty() ? "; is deleted" : "; is restored";
  if (outcome.learned.final != 0) text += "; finds " + catalogue.names(outcome.learned.final) + " final";
  for (const Envelope* envelope : outcome.posted) {
    text += "; " + describe(catalogue, *envelope) + " to " + catalogue.name(envelope->mail.to);
  }
  if (after.held != before.held) text += "; holds " + catalogue.names(after.held);
  if (after.life == Actor::Life::gone && before.life != Actor::Life::gone) text += "; is gone";
  return text;
}

}  // namespace

std::string transcribe(const Scenario& scenario, const Setup& setup, const Path& path) {
  System system(scenario, setup);
  const Catalogue& catalogue = system.catalogue();
  const Actor unborn;
  World world = system.start();
  std::string text;
  for (const std::size_t choice : path) {
    const Move move = system.moves(world).at(choice);
    const Actor* const before = world.actor(move.actor);
    text += "  " + catalogue.name(move.actor) + ": " + describe(catalogue, world, move);
    try {
      text += describe(catalogue, before != nullptr ? *before : unborn, system.apply(world, move)) + "\n";
    } catch (const std::exception&) {  // The violation, or one checkpoint too many.
      return text + "\n";
    }
  }
  return text;
}

}  // namespace explorer

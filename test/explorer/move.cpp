#include "move.hpp"

#include <algorithm>

namespace explorer {
namespace {

using Op = Instruction::Op;
using NotificationEnvelope = protocol::Notification::Kind;

Set held_by(const Actor& actor) {
  Set held = 0;
  for (const auto& checkpoint : actor.participant.history().checkpoints()) held |= set_of(checkpoint.tag);
  return held;
}

class Mover {
 public:
  Mover(Catalogue& catalogue, Actor& actor) : catalogue_(catalogue), actor_(actor) {}

  Outcome perform(const Move& move) {
    if (move.kind == Move::Kind::take) {
      take(*move.envelope);
    } else if (move.kind == Move::Kind::conclude) {
      participant_.conclude(host_);
      actor_.must_conclude = false;
    } else if (move.kind == Move::Kind::tell) {
      participant_.tell(host_);
    } else {
      run(*catalogue_.next_instruction(actor_), move.kind == Move::Kind::roll_back);
    }
    host_.audit();
    judge_order(unread_of(actor_));
    retire_if_done();
    actor_.held = held_by(actor_);
    actor_.cells = cells_of(actor_);
    outcome_.actor = catalogue_.actors.intern(std::move(actor_));
    return std::move(outcome_);
  }

 private:
  void run(const Instruction& instruction, bool rolls_back) {
    if (rolls_back) return roll_back(instruction);
    if (instruction.op == Op::check) {
      check(*instruction.subject);
    } else if (instruction.op == Op::send) {
      send(program_.known[*instruction.subject], instruction.urgent);
    } else if (instruction.op == Op::reply) {
      send(program_.last_sender, instruction.urgent);
    } else if (instruction.op == Op::recv) {
      receive(*find_message(catalogue_, actor_, instruction));
    } else if (instruction.op == Op::spawn) {
      spawn(*instruction.subject);
    } else {
      commit(instruction);
    }
    print();
    ++program_.next;
  }

  void check(std::size_t variable) {
    const protocol::Tag tag = catalogue_.tag({actor_.self, ++actor_.checks});
    participant_.check(tag, host_);
    program_.variables[variable] = tag;
    diary_.attempts.push_back({set_of(tag), diary_.past, std::nullopt});
    diary_.past |= set_of(tag);
  }

  Envelope envelope_for(protocol::ActorId to) {
    Envelope envelope;
    envelope.tags = participant_.send(to);
    envelope.past = diary_.past;
    return envelope;
  }

  void send(protocol::ActorId to, bool urgent) {
    if (to == protocol::nobody) return;
    Envelope envelope = envelope_for(to);
    envelope.mail = {actor_.self, to, ++actor_.sends, urgent};
    envelope.follows = last_in_stream(diary_.sent, envelope.mail);
    diary_.sent.push_back(envelope.mail);
    host_.post(std::move(envelope), to);
  }

  void spawn(std::size_t script) {
    const protocol::ActorId child = catalogue_.child(actor_.self, ++actor_.spawns, script);
    program_.known[script] = child;
    Envelope envelope = envelope_for(child);
    envelope.kind = Envelope::Kind::spawn;
    envelope.known = program_.known;
    host_.post(std::move(envelope), child);
  }

  void receive(std::size_t place) {
    const bool drawn_in = participant_.is_drawn_in_by(*arrivals_in(actor_.mailbox)[place].message);
    const std::size_t images = actor_.images.size();
    auto& message =
        static_cast<Envelope&>(participant_.receive({actor_.mailbox.lane_of(nullptr), place}, host_));
    require(actor_.images.size() == images + (drawn_in ? 1 : 0), "is_drawn_in_by and receive disagree");
    if (participant_.is_final()) host_.discard(message);
    // Across nodes, work that is about to be undone may see a gap: a node can forget that there was a
    // rollback.
    require(message.follows == last_in_stream(diary_.received, message.mail) ||
                catalogue_.setup.placement != Placement::one_node,
            "gap: an actor receives a message, but not the one before it");
    program_.last_sender = message.mail.from;
    diary_.received.push_back(message.mail);
    diary_.past |= message.past;
  }

  [[nodiscard]] std::size_t place_of(const protocol::Tag& tag) const {
    const auto place = tag ? participant_.find_open(tag->id) : std::nullopt;
    require(place.has_value(), "misuse: an actor closes a checkpoint that is not open");
    return *place;
  }

  void commit(const Instruction& instruction) {
    const protocol::Tag& tag = program_.variables[*instruction.subject];
    participant_.commit(place_of(tag), host_);
    std::ranges::find(diary_.attempts, set_of(tag), &Diary::Attempt::checkpoint)->past_at_commit =
        diary_.past;
  }

  void roll_back(const Instruction& instruction) {
    const protocol::Tag& tag = program_.variables[*instruction.subject];
    const std::size_t place = place_of(tag);
    const std::size_t following = program_.next + 1;
    outcome_.rolled_back = set_of(tag);
    participant_.rollback(place, host_);
    if (instruction.op != Op::retry) program_.next = following;
  }

  void print() {
    if (participant_.is_final()) {
      outcome_.printed |= diary_.past;
      return;
    }
    Output* const output =
        catalogue_.outputs.intern({{}, program_.next, set_of(participant_.tags()), diary_.past});
    actor_.outputs.push_back(output);
    participant_.record(*output);
  }

  void take(Envelope& envelope) {
    if (actor_.life == Actor::Life::gone) {
      if (envelope.kind == Envelope::Kind::notification) answer_as_node(envelope);
    } else if (envelope.kind == Envelope::Kind::notification) {
      take_notification(envelope.mail.from, envelope.notification);
    } else if (envelope.kind == Envelope::Kind::message) {
      if (envelope.is_doomed() && catalogue_.setup.neglect != Neglect::dropping_doomed) return;
      actor_.mailbox.deliver(envelope);
      actor_.messages.push_back(&envelope);
    } else {
      participant_.start(envelope.tags, host_);
      diary_.past = envelope.past;
    }
  }

  void take_notification(protocol::ActorId from, const protocol::Notification& notification) {
    require(notification.kind != NotificationEnvelope::done ||
                std::ranges::count(participant_.waves(), notification.wave, &protocol::Wave::id) == 1,
            "an answer arrives that no wave awaits");
    participant_.take(from, notification, host_);
    // With no delayed commit there is nothing to conclude, so putting it off would add no behaviour.
    actor_.must_conclude = participant_.delayed_commits() > 0;
    if (!actor_.must_conclude) participant_.conclude(host_);
  }

  void answer_as_node(const Envelope& envelope) {
    if (envelope.notification.kind == NotificationEnvelope::commit)
      host_.make_final(*envelope.notification.tag);
    if (catalogue_.setup.neglect == Neglect::answers_for_absent) return;
    if (auto answer = protocol::answer_for_absent(envelope.notification))
      host_.notify(envelope.mail.from, *answer);
  }

  void retire_if_done() {
    if (catalogue_.next_instruction(actor_) != nullptr || !participant_.is_final() ||
        participant_.is_blocked())
      return;
    actor_.life = Actor::Life::gone;
    actor_.mailbox = {};
    actor_.messages.clear();
  }

  Catalogue& catalogue_;
  Actor& actor_;
  protocol::Participant& participant_ = actor_.participant;
  Program& program_ = actor_.program;
  Diary& diary_ = program_.diary;
  Outcome outcome_;
  StrictHost host_{catalogue_, actor_, outcome_};
};

}  // namespace

std::optional<std::size_t> find_message(const Catalogue& catalogue, const Actor& actor,
                                        const Instruction& recv) {
  for (std::size_t place = 0; place < actor.mailbox.size(); ++place) {
    const Mail& mail = static_cast<const Envelope&>(*arrivals_in(actor.mailbox)[place].message).mail;
    if (recv.urgent && !mail.urgent) continue;
    if (!recv.subject || recv.subject == catalogue.script_number(mail.from)) return place;
  }
  return std::nullopt;
}

Actor newborn(const Catalogue& catalogue, protocol::ActorId self, std::vector<protocol::ActorId> known) {
  Actor actor;
  actor.self = self;
  actor.program.variables.resize(catalogue.script(self).variables);
  actor.program.known = std::move(known);
  return actor;
}

Outcome perform(Catalogue& catalogue, Actor actor, const Move& move, News news) {
  catalogue.show(news);
  Outcome outcome = Mover(catalogue, actor).perform(move);
  outcome.learned = catalogue.shown().about(~news.cells());
  return outcome;
}

void abandon(Catalogue& catalogue, Actor actor, bool keep, News news) {
  catalogue.show(news);
  Outcome outcome;
  StrictHost host(catalogue, actor, outcome);
  actor.participant.abandon(keep, host);
  host.audit();
  require(actor.participant.is_final(), "leak: a history outlives the run");
  require(keep || (outcome.printed & actor.held & ~news.final) == 0,
          "output: the end of a run prints undecided work");
}

}  // namespace explorer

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

const Envelope& envelope_at(const Actor& actor, std::size_t place) {
  return static_cast<const Envelope&>(*arrivals_in(actor.mailbox)[place].message);
}

bool asks_for(const Catalogue& catalogue, const Instruction& recv, const Mail& mail) {
  return (mail.urgent || !recv.urgent) &&
         (!recv.subject || recv.subject == catalogue.script_number(mail.from));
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
    } else if (move.kind == Move::Kind::probe) {
      participant_.probe(host_);
    } else if (move.kind == Move::Kind::time_out) {
      time_out();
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
    if (rolls_back) return instruction.op == Op::fail ? fail() : roll_back(instruction);
    if (instruction.opens()) {
      check(*instruction.subject, instruction.op == Op::isolate);
    } else if (instruction.op == Op::send) {
      send(program_.known[*instruction.subject], instruction.urgent);
    } else if (instruction.op == Op::reply) {
      send(program_.last_sender, instruction.urgent);
    } else if (instruction.op == Op::answer) {
      send(program_.last_asker, instruction.urgent);
    } else if (instruction.op == Op::recv) {
      const auto place = select();
      if (!place) return;
      receive(*place);
    } else if (instruction.op == Op::spawn) {
      spawn(*instruction.subject);
    } else if (instruction.closes()) {
      commit(instruction);
    }
    print();
    ++program_.next;
    actor_.mailbox.forget_refusals();
  }

  /// A join, and the roll of a savepoint, tell the actor of checkpoints as a message would.
  void learn_of_forced() { diary_.past |= held_by(actor_); }

  void join() {
    const auto joining = participant_.door().joining;
    if (!joining) return;
    for (const protocol::Arrival& arrival : arrivals_in(actor_.mailbox)) {
      if (arrival.number < joining->number) skip(static_cast<const Envelope&>(*arrival.message).mail);
    }
    participant_.join(host_);
    learn_of_forced();
  }

  void check(std::size_t variable, bool isolated) {
    join();
    const protocol::Tag tag =
        catalogue_.tag({actor_.self, ++actor_.checks}, {isolated ? actor_.stalls + 1 : 0});
    if (isolated) outcome_.declared = set_of(tag);
    participant_.check(tag, host_);
    program_.variables[variable] = tag;
    diary_.attempts.push_back({set_of(tag), diary_.past, std::nullopt, isolated});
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

  /// If it finds nothing that it may take, the actor waits.
  std::optional<std::size_t> select() {
    const bool may_be_held = participant_.may_be_held();
    if (may_be_held && !participant_.door().let_in) participant_.look_again(host_);
    for (const std::size_t place : wanted_by(catalogue_, actor_)) {
      if (!may_be_held || participant_.admits(arrivals_in(actor_.mailbox)[place],
                                              envelope_at(actor_, place).mail.from, false))
        return place;
    }
    actor_.mailbox.mark_seen();
    participant_.wait(host_);
    participant_.conclude(host_);
    return std::nullopt;
  }

  void skip(const Mail& mail) {
    const auto place = std::ranges::lower_bound(actor_.skipped, mail);
    if (place == actor_.skipped.end() || *place != mail) actor_.skipped.insert(place, mail);
  }

  void note_for_isolation(std::size_t place) {
    outcome_.receipt = receipt_of(actor_, place);
    for (std::size_t earlier = 0; earlier < place; ++earlier) {
      const Mail& mail = envelope_at(actor_, earlier).mail;
      if (!asks_for(catalogue_, *catalogue_.next_instruction(actor_), mail)) skip(mail);
    }
  }

  void receive(std::size_t place) {
    if (catalogue_.scenario.isolates) note_for_isolation(place);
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
    if (message.mail.urgent) program_.last_asker = message.mail.from;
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
    if (tag && tag->is_isolated()) outcome_.ending = {set_of(tag), diary_.past};
    participant_.commit(place_of(tag), host_);
    std::ranges::find(diary_.attempts, set_of(tag), &Diary::Attempt::checkpoint)->past_at_commit =
        diary_.past;
  }

  void roll_back(const Instruction& instruction) {
    const protocol::Tag tag = program_.variables[*instruction.subject];
    const std::size_t place = place_of(tag);
    if (tag->is_isolated()) outcome_.ending = {set_of(tag), diary_.past};
    const std::size_t following = program_.next + 1;
    const std::vector<Mail> received = diary_.received;
    undo_from(place);
    if (instruction.op != Op::retry) program_.next = following;
    if (!catalogue_.scenario.isolates) return;
    for (const Mail& mail : std::span(received).subspan(diary_.received.size())) {
      const auto unread = unread_of(actor_);
      if (std::ranges::count(unread, mail) == 0)
        diary_.glimpses.push_back({mail.from, set_of(tag), diary_.past});
    }
  }

  void undo_from(std::size_t place) {
    outcome_.rolled_back = set_of(participant_.history().checkpoints()[place].tag);
    participant_.rollback(place, host_);
  }

  void time_out() {
    const std::vector<Instruction>& code = catalogue_.script(actor_.self).code;
    std::size_t place = *find_deadline(catalogue_, actor_);
    const std::size_t variable = *code[place].subject;
    undo_from(place_of(program_.variables[variable]));
    while (place < code.size() && !(code[place].closes() && code[place].subject == variable)) ++place;
    program_.next = place + 1;
  }

  void fail() {
    if (const auto oldest = participant_.oldest_open()) undo_from(*oldest);
    program_.next = catalogue_.script(actor_.self).code.size();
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
    News news = catalogue_.shown();
    news.ended |= envelope.ended;
    catalogue_.show(news);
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
      actor_.born_within = diary_.past = envelope.past;
    }
  }

  void take_notification(protocol::ActorId from, const protocol::Notification& notification) {
    require(notification.kind != NotificationEnvelope::done ||
                std::ranges::count(participant_.waves(), notification.wave, &protocol::Wave::id) == 1,
            "an answer arrives that no wave awaits");
    participant_.take(from, notification, host_);
    if (!notification.kept.empty()) learn_of_forced();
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

std::vector<std::size_t> wanted_by(const Catalogue& catalogue, const Actor& actor) {
  std::vector<std::size_t> places;
  const Instruction* const next = catalogue.next_instruction(actor);
  for (std::size_t place = 0; next != nullptr && next->op == Op::recv && place < actor.mailbox.size();
       ++place) {
    if (asks_for(catalogue, *next, envelope_at(actor, place).mail)) places.push_back(place);
  }
  return places;
}

bool can_run(const Catalogue& catalogue, const Actor& actor) {
  const Instruction* const next = catalogue.next_instruction(actor);
  if (next == nullptr || next->op != Op::recv) return next != nullptr;
  return actor.mailbox.has_unseen() &&
         std::ranges::any_of(arrivals_in(actor.mailbox), [&](const auto& arrival) {
           return asks_for(catalogue, *next, static_cast<const Envelope&>(*arrival.message).mail);
         });
}

std::optional<std::size_t> find_deadline(const Catalogue& catalogue, const Actor& actor) {
  if (catalogue.next_instruction(actor) == nullptr) return std::nullopt;
  const std::vector<Instruction>& code = catalogue.script(actor.self).code;
  for (std::size_t place = 0; place < actor.program.next; ++place) {
    if (!code[place].opens() || !code[place].urgent) continue;
    const protocol::Tag& tag = actor.program.variables[*code[place].subject];
    if (tag && actor.participant.find_open(tag->id)) return place;
  }
  return std::nullopt;
}

Receipt receipt_of(const Actor& actor, std::size_t place) {
  const Envelope& message = envelope_at(actor, place);
  return {message.mail, message.past, std::ranges::binary_search(actor.skipped, message.mail),
          actor.born_within};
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
  outcome.learned = catalogue.shown().beyond(news);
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

#include "state.hpp"

#include <algorithm>

namespace explorer {
namespace {

/// The protocol only ever compares epochs with each other, and arrivals likewise. So a key holds their ranks,
/// and states that differ only in how far a counter has run are one.
class Ranks {
 public:
  void note(std::uint64_t value) {
    const auto place = std::ranges::lower_bound(values_, value);
    if (place == values_.end() || *place != value) values_.insert(place, value);
  }
  std::ptrdiff_t operator()(std::uint64_t value) const {
    return std::ranges::lower_bound(values_, value) - values_.begin();
  }

 private:
  std::vector<std::uint64_t> values_;
};

const Envelope& envelope_of(const protocol::Arrival& entry) {
  return static_cast<const Envelope&>(*entry.message);
}

Set cells_of(const protocol::Fact& fact) { return set_of(fact.subject) | set_of(fact.waits); }

void add(Key& key, const protocol::Tag& tag) { key.add(tag ? set_of(tag) : 0); }
void add(Key& key, protocol::ActorId actor) { key.add(actor); }
void add(Key& key, const Mail& mail) { key.add(mail.from, mail.to, mail.serial, mail.urgent); }
void add(Key& key, const Diary::Attempt& attempt) {
  key.add(attempt.checkpoint, attempt.past_at_check, attempt.past_at_commit.value_or(0));
}
void add(Key& key, const Diary::Glimpse& glimpse) {
  key.add(glimpse.actor, glimpse.savepoint, glimpse.within);
}
void add(Key& key, const protocol::Probe::Visit& visit) { key.add(visit.actor, visit.received); }
void add(Key& key, const protocol::Wave& wave) {
  key.add(wave.id, wave.missing, wave.requester, wave.requesters_wave);
}
void add(Key& key, const protocol::Fact& fact);
void add(Key& key, const protocol::Knowledge::Known& known) { add(key.add(known.told), known.fact); }

template <class Range>
void add_all(Key& key, const Range& items) {
  key.add(items.size());
  for (const auto& item : items) add(key, item);
}

void add(Key& key, const protocol::Fact& fact) {
  add_all(key.add(set_of(fact.subject), fact.version), fact.waits);
}

void add(Key& key, const Program& program) {
  key.add(program.next, program.last_sender, program.last_asker, program.diary.past);
  add_all(key, program.variables);
  add_all(key, program.known);
  add_all(key, program.diary.sent);
  add_all(key, program.diary.received);
  add_all(key, program.diary.attempts);
  add_all(key, program.diary.glimpses);
}

Ranks epochs_of(const protocol::History& history) {
  Ranks epochs;
  epochs.note(history.now());
  for (const protocol::Checkpoint& checkpoint : history.checkpoints()) {
    epochs.note(checkpoint.epoch);
    epochs.note(checkpoint.committed.value_or(checkpoint.epoch));
  }
  for (const auto& step : history.sent()) epochs.note(step.epoch);
  for (const auto& step : history.received()) epochs.note(step.epoch);
  for (const auto& step : history.undo_records()) epochs.note(step.epoch);
  return epochs;
}

void add(Key& key, const protocol::Door& door, const Ranks& arrival) {
  const auto add_conflict = [&](const protocol::Conflict& conflict) {
    key.add(arrival(conflict.number), conflict.sender, conflict.remedy, conflict.holder.owner,
            conflict.holder.serial, conflict.rival.owner, conflict.rival.serial);
  };
  key.add(door.conflicts.size(), door.let_in ? arrival(*door.let_in) + 1 : 0, door.joining.has_value());
  std::ranges::for_each(door.conflicts, add_conflict);
  if (door.joining) add_conflict(*door.joining);
}

void add(Key& key, const protocol::Participant& participant, const protocol::Mailbox& mailbox) {
  const protocol::History& history = participant.history();
  const Ranks epoch = epochs_of(history);
  Ranks arrival;
  for (const protocol::Arrival& entry : arrivals_in(mailbox)) arrival.note(entry.number);
  for (const auto& step : history.received()) arrival.note(step.what.number);
  if (participant.door().joining) arrival.note(participant.door().joining->number);

  add(key, participant.door(), arrival);
  key.add(epoch(history.now()), history.checkpoints().size(), history.sent().size(),
          history.received().size(), history.undo_records().size(), mailbox.size(), mailbox.has_unseen());
  for (const protocol::Checkpoint& checkpoint : history.checkpoints()) {
    const auto* image = static_cast<const Image*>(checkpoint.image);
    key.add(set_of(checkpoint.tag), epoch(checkpoint.epoch), image != nullptr ? image->id + 1 : 0,
            checkpoint.own, checkpoint.committed ? epoch(*checkpoint.committed) + 1 : 0);
    if (checkpoint.tag->is_isolated())
      key.add(checkpoint.has_wounded, checkpoint.has_told_end, arrival(checkpoint.passed_over));
    key.add(checkpoint.knowledge.listener().owner, checkpoint.knowledge.listener().serial);
    add_all(key, checkpoint.knowledge.known());
  }
  for (const auto& step : history.sent()) key.add(epoch(step.epoch), step.what);
  for (const auto& step : history.received()) {
    key.add(epoch(step.epoch), envelope_of(step.what).id, arrival(step.what.number));
  }
  for (const auto& step : history.undo_records())
    key.add(epoch(step.epoch), static_cast<const Output*>(step.what)->id);
  for (const protocol::Arrival& entry : arrivals_in(mailbox))
    key.add(envelope_of(entry).id, arrival(entry.number));
}

}  // namespace

Set set_of(const protocol::TagSet& tags) {
  Set set = 0;
  for (const protocol::Tag& tag : tags) set |= set_of(tag);
  return set;
}

Set cells_of(const Envelope& envelope) {
  const protocol::Notification& notification = envelope.notification;
  Set cells =
      set_of(envelope.tags) | set_of(notification.kept) | (notification.tag ? set_of(notification.tag) : 0);
  if (notification.facts) {
    for (const protocol::Fact& fact : *notification.facts) cells |= cells_of(fact);
  }
  return cells;
}

Set cells_of(const Actor& actor) {
  Set cells = 0;
  for (const Envelope* message : actor.messages) cells |= message->cells;
  for (const protocol::Checkpoint& checkpoint : actor.participant.history().checkpoints()) {
    cells |= set_of(checkpoint.tag);
    for (const auto& known : checkpoint.knowledge.known()) cells |= cells_of(known.fact);
  }
  return cells;
}

std::vector<Mail> unread_of(const Actor& actor) {
  std::vector<Mail> unread;
  for (const protocol::Arrival& entry : arrivals_in(actor.mailbox)) unread.push_back(envelope_of(entry).mail);
  return unread;
}

Key key_of(const Image& image) {
  Key key;
  add(key.add(image.copy), image.program);
  return key;
}

Key key_of(const Output& output) { return Key().add(output.instruction, output.tags, output.past); }

Key key_of(const Envelope& envelope) {
  const protocol::Notification& notification = envelope.notification;
  Key key;
  key.add(envelope.kind, envelope.past, envelope.ended, envelope.follows, notification.kind,
          notification.wave);
  add(key, envelope.mail);
  add(key, notification.tag);
  add_all(key, envelope.tags);
  add_all(key, envelope.known);
  add_all(key, notification.kept);
  if (notification.facts) add_all(key, *notification.facts);
  if (notification.probe) {
    add_all(key.add(notification.probe->giving_way_helps), notification.probe->route);
    add_all(key, notification.probe->visits);  // The protocol never reads `unreached`.
  }
  return key;
}

Key key_of(const Actor& actor) {
  const protocol::Participant& participant = actor.participant;
  Key key;
  key.add(actor.self, actor.life, actor.must_conclude, actor.checks, actor.sends, actor.spawns, actor.stalls,
          actor.was_reopened, actor.born_within, participant.has_news(), participant.delayed_commits());
  add(key, actor.program);
  add_all(key, actor.skipped);
  add(key, participant, actor.mailbox);
  add_all(key, participant.waves());
  return key;
}

}  // namespace explorer

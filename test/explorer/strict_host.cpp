#include "strict_host.hpp"

#include <algorithm>

#include "move.hpp"

namespace explorer {

void StrictHost::post(Envelope envelope, protocol::ActorId to) {
  envelope.mail.from = actor_.self;
  envelope.mail.to = to;
  envelope.cells = cells_of(envelope);
  envelope.ended = catalogue_.shown().ended & envelope.cells;
  outcome_.posted.push_back(catalogue_.envelopes.intern(std::move(envelope)));
}

void StrictHost::audit() const {
  const protocol::History& history = actor_.participant.history();
  std::vector<const protocol::Image*> images;
  for (const protocol::Checkpoint& checkpoint : history.checkpoints()) {
    const bool shared = !images.empty() && images.back() == checkpoint.image;
    if (checkpoint.image != nullptr && !shared) images.push_back(checkpoint.image);
  }
  require(std::ranges::equal(images, actor_.images),
          "disposal: an image is leaked, or kept after its disposal");

  std::vector<const protocol::Message*> messages;
  for (const auto& step : history.received()) messages.push_back(step.what.message);
  for (const protocol::Arrival& entry : arrivals_in(actor_.mailbox)) messages.push_back(entry.message);
  require(std::ranges::is_permutation(messages, actor_.messages),
          "disposal: a message is leaked, or kept after its disposal");

  require(std::ranges::equal(history.undo_records(), actor_.outputs, {},
                             &protocol::Step<protocol::UndoRecord*>::what),
          "disposal: a undo_record is leaked, or kept after its disposal");
  const bool has_steps =
      !history.sent().empty() || !history.received().empty() || !history.undo_records().empty();
  require(!history.empty() || !has_steps, "leak: a history has steps but no checkpoint");
}

void StrictHost::notify(protocol::ActorId to, protocol::Notification notification) {
  Envelope envelope;
  envelope.kind = Envelope::Kind::notification;
  envelope.notification = std::move(notification);
  post(std::move(envelope), to);
}

bool StrictHost::is_idle() const {
  return !can_run(catalogue_, actor_) || catalogue_.setup.neglect == Neglect::idleness;
}

void StrictHost::will_restart(const protocol::Tag& tag, protocol::Restart why) {
  outcome_.restarted |= set_of(tag);
  outcome_.has_retried |= why != protocol::Restart::joins;
  actor_.was_reopened |= why == protocol::Restart::reopened && catalogue_.setup.neglect != Neglect::lingering;
  if (why == protocol::Restart::stalled && catalogue_.setup.neglect != Neglect::new_age) ++actor_.stalls;
}

bool StrictHost::shares_node_with(protocol::ActorId other) const {
  return catalogue_.node_of(other) == catalogue_.node_of(actor_.self);
}

void StrictHost::make_final(protocol::Cell& cell) {
  cell.state.store(Cell::State::final, std::memory_order_relaxed);
}

protocol::Image* StrictHost::save() {
  Image* image = catalogue_.images.intern({{}, actor_.program});
  while (std::ranges::count(actor_.images, image) > 0)
    image = catalogue_.images.intern({{}, actor_.program, image->copy + 1});
  actor_.images.push_back(image);
  return image;
}

void StrictHost::restore(protocol::Image* image, const protocol::Tag& cause) {
  outcome_.undone_by |= set_of(cause);
  actor_.mailbox.forget_refusals();
  if (image == nullptr) {
    actor_.life = Actor::Life::deleted;
    actor_.program = {};
    actor_.images.clear();
    return;
  }
  const auto place = std::ranges::find(actor_.images, image);
  require(place != actor_.images.end(), "disposal: an image is restored after its disposal");
  actor_.program = (*place)->program;
  actor_.images.erase(place, actor_.images.end());
}

void StrictHost::discard(protocol::Image& image) {
  require(std::erase(actor_.images, &image) == 1, "disposal: an image is disposed of twice");
}

void StrictHost::discard(protocol::Message& message) {
  require(std::erase(actor_.messages, &message) == 1, "disposal: a message is disposed of twice");
}

void StrictHost::confirm(protocol::UndoRecord& undo_record) {
  require(!actor_.outputs.empty() && actor_.outputs.front() == &undo_record,
          "disposal: a undo_record is confirmed that is not the oldest");
  outcome_.printed |= actor_.outputs.front()->past;
  actor_.outputs.erase(actor_.outputs.begin());
}

void StrictHost::undo(protocol::UndoRecord& undo_record) {
  require(!actor_.outputs.empty() && actor_.outputs.back() == &undo_record,
          "disposal: a undo_record is undone that is not the newest");
  require((actor_.outputs.back()->past & outcome_.undone_by) != 0,
          "excess: a step is undone that the checkpoint did not happen before");
  actor_.outputs.pop_back();
}

}  // namespace explorer

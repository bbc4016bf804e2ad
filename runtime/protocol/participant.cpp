// The forward rules, and the dispatch of notifications. See roll.cpp and commit.cpp for the rest.
#include "protocol/participant.hpp"

#include <algorithm>

namespace recant::protocol {

void Participant::start(const TagSet& tags, Host& host) {
  RECANT_ASSERT(is_final() && !is_blocked());
  history_.advance();
  for (const Tag& tag : tags) {
    if (tag->is_final()) continue;
    history_.add(tag, nullptr, false);
    host.was_forced(tag);
  }
}

void Participant::check(Tag tag, Host& host) {
  RECANT_ASSERT(!is_blocked() && !tag->is_final());
  history_.advance();
  history_.add(std::move(tag), host.save(), true);
}

const TagSet& Participant::send(ActorId to) {
  if (!is_final()) history_.record_sent(to);
  return history_.tags();
}

bool Participant::is_drawn_in_by(const Message& message) const {
  bool found = false;
  history_.for_each_new(message.tags, [&](const Tag& /*tag*/) {
    found = true;
    return false;
  });
  return found;
}

Message& Participant::receive(Mailbox::Place place, Host& host) {
  RECANT_ASSERT(!is_blocked());
  const Arrival arrival = host.mailbox().take(place);
  const bool was_final = is_final();
  Image* image = nullptr;
  history_.for_each_new(arrival.message->tags, [&](const Tag& tag) {
    if (image == nullptr) {
      history_.advance();
      image = host.save();
    }
    history_.add(tag, image, false);
    host.was_forced(tag);
    return true;
  });
  if (is_final()) return *arrival.message;
  history_.record_received(arrival);
  if (was_final) history_.share_tags(arrival.message->tags);
  return *arrival.message;
}

void Participant::take(ActorId from, const Notification& notification, Host& host) {
  switch (notification.kind) {
    case Notification::Kind::roll:
      roll(notification.tag, from, notification.wave, host);
      break;
    case Notification::Kind::done:
      take_answer(notification, host);
      break;
    case Notification::Kind::commit:
      host.make_final(*notification.tag);
      if (const auto index = history_.find(notification.tag->id)) release(*index, from, host);
      break;
    case Notification::Kind::waiting:
      if (const auto index = history_.find(notification.tag->id)) {
        for (const Fact& fact : *notification.facts) history_.at(*index).knowledge.learn(fact);
      }
      break;
  }
}

std::optional<std::size_t> Participant::oldest_open() const {
  const auto checkpoints = history_.checkpoints();
  const auto open = std::ranges::find_if(checkpoints, &Checkpoint::is_open);
  if (open == checkpoints.end()) return std::nullopt;
  return open - checkpoints.begin();
}

void Participant::abandon(bool keep, Host& host) {
  const auto checkpoints = history_.checkpoints();
  const auto unresolved =
      std::ranges::find_if(checkpoints, [](const auto& held) { return !held.tag->is_final(); });
  if (!keep && unresolved != checkpoints.end()) {
    history_.rewind(static_cast<std::size_t>(unresolved - checkpoints.begin()), host);
  }
  while (!history_.empty()) history_.remove(history_.checkpoints().size() - 1, host);
  waves_.clear();
  delayed_ = 0;
  has_news_ = false;
}

}  // namespace recant::protocol

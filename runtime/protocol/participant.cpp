// The forward rules, and the dispatch of notifications. See roll.cpp, commit.cpp, isolation.cpp and stall.cpp
// for the rest.
#include "protocol/participant.hpp"

#include <algorithm>
#include <limits>

namespace recant::protocol {

void Participant::start(const TagSet& tags, Host& host) {
  RECANT_ASSERT(is_final() && !is_blocked());
  force(tags, std::numeric_limits<std::uint64_t>::max(), false, host);
}

/// Adds a checkpoint for each of `tags` that is new.
[[gnu::flatten]] void Participant::force(const TagSet& tags, std::uint64_t passed_over, bool has_image,
                                         Host& host) {
  bool is_first = true;
  Image* image = nullptr;
  history_.for_each_new(tags, [&](const Tag& tag) {
    if (std::exchange(is_first, false)) {
      history_.advance();
      if (has_image) image = host.save();
    }
    history_.add(tag, image, false).passed_over = passed_over;
    host.was_forced(tag);
    return true;
  });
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
  force(arrival.message->tags, door_.conflicts.empty() ? arrival.number : door_.conflicts.front().number,
        true, host);
  door_.clear();
  if (is_final()) return *arrival.message;
  history_.record_received(arrival);
  if (was_final) history_.share_tags(arrival.message->tags);
  return *arrival.message;
}

void Participant::take(ActorId from, const Notification& notification, Host& host) {
  // Whatever ends a conflict is told to the actor. A probe changes nothing on its way.
  if (!door_.conflicts.empty() && notification.kind != Notification::Kind::probe) look_again(host);
  switch (notification.kind) {
    case Notification::Kind::roll:
      roll(notification.tag, from, notification.wave, notification.kept, host);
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
    case Notification::Kind::end:
      notification.tag->ended.store(true, std::memory_order_relaxed);
      pass_end_on(notification.tag, host);
      break;
    case Notification::Kind::wound:
      if (const auto index = find_open(notification.tag->id)) restart(*index, Restart::wounded, host);
      break;
    case Notification::Kind::probe:
      take_probe(notification, host);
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
  door_ = {};
  delayed_ = 0;
  has_news_ = false;
}

}  // namespace recant::protocol

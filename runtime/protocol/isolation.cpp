// Isolation: actors are the locks. A transaction takes one with a message, and keeps it to its end.
#include <algorithm>
#include <limits>
#include <utility>

#include "protocol/participant.hpp"

namespace recant::protocol {
namespace {

using Remedy = Conflict::Remedy;

/// The outermost isolated transactions that an actor and a message are in.
struct Sides {
  const Checkpoint* holder = nullptr;  ///< The actor alone.
  const Cell* rival = nullptr;         ///< The message alone.
  const Cell* shared = nullptr;        ///< Both.
};

Sides sides_of(const History& history, const TagSet& tags) {
  Sides sides;
  for (const Checkpoint& checkpoint : history.checkpoints()) {
    if (!checkpoint.tag->holds()) continue;
    if (!tags.contains(checkpoint.tag)) {
      if (sides.holder == nullptr) sides.holder = &checkpoint;
    } else if (sides.shared == nullptr) {
      sides.shared = checkpoint.tag.get();
    }
  }
  if (sides.holder == nullptr) return sides;
  const auto* const rival =
      std::ranges::find_if(tags, [&](const Tag& tag) { return tag->holds() && !history.find(tag->id); });
  if (rival != tags.end()) sides.rival = rival->get();
  return sides;
}

Remedy remedy_for(const Sides& sides, const History& history, std::uint64_t number) {
  const Checkpoint& holder = *sides.holder;
  if (holder.own && !history.has_sent_since(holder.epoch)) return Remedy::join_now;
  if (sides.shared != nullptr) return Remedy::let_in;
  if (holder.own) return Remedy::join;
  // If the holder gave way, the actor would be back where it did not want this message.
  if (number < holder.passed_over) return sides.rival != nullptr ? Remedy::none : Remedy::let_in;
  const bool is_older = sides.rival != nullptr && sides.rival->is_older_than(*holder.tag);
  return is_older ? Remedy::wound : Remedy::give_way;
}

}  // namespace

const Checkpoint* Participant::holder() const {
  const auto checkpoints = history_.checkpoints();
  const auto found = std::ranges::find_if(checkpoints, [](const auto& held) { return held.tag->holds(); });
  return found != checkpoints.end() ? &*found : nullptr;
}

bool Participant::rests_on_unfinished_work(std::size_t index) const {
  const auto checkpoints = history_.checkpoints();
  if (index + 1 == checkpoints.size()) return false;
  const Tag& own = checkpoints[index].tag;
  // The tags that follow the transaction's own in a message are those of its savepoints.
  std::vector<Tag> earlier;
  for (const auto& step : history_.received()) {
    const TagSet& tags = step.what.message->tags;
    if (!tags.contains(own)) continue;
    for (const Tag* tag = tags.begin(); *tag != own; ++tag) {
      if (!(*tag)->is_final() && std::ranges::count(earlier, *tag) == 0) earlier.push_back(*tag);
    }
  }
  // A commit that waits only for this actor is as good as final.
  Knowledge knowledge = checkpoints[index].knowledge;
  for (const Checkpoint& outer : checkpoints.first(index))
    knowledge.learn({outer.tag, {}, std::numeric_limits<std::uint64_t>::max()});
  knowledge.state_own(own, earlier);
  return !knowledge.closed_cycle(own);
}

void Participant::look_again(Host& host) {
  door_.clear();
  host.mailbox().forget_refusals();
}

bool Participant::admits(const Arrival& arrival, ActorId sender, bool is_expected) {
  std::vector<Conflict>& conflicts = door_.conflicts;
  if (!conflicts.empty() && conflicts.back().remedy == Remedy::join_now) return false;
  const Sides sides = sides_of(history_, arrival.message->tags);
  const bool is_inside =
      sides.holder == nullptr || ((sides.holder->own || is_expected) && sides.rival == nullptr);
  if (is_inside || door_.let_in == arrival.number) {
    // It must not overtake a message of its sender.
    return std::ranges::find(conflicts, sender, &Conflict::sender) == conflicts.end();
  }
  const Remedy remedy = remedy_for(sides, history_, arrival.number);
  const Cell& holder =
      sides.shared != nullptr && remedy == Remedy::let_in ? *sides.shared : *sides.holder->tag;
  conflicts.push_back({arrival.number, arrival.message->type, sender, remedy, holder.id,
                       sides.rival != nullptr ? sides.rival->id : CheckpointId()});
  return false;
}

void Participant::wait(Host& host) {
  for (const Conflict& conflict : door_.conflicts) {
    if (conflict.remedy == Remedy::join_now) return restart_to_join(conflict, host);
    if (conflict.remedy != Remedy::wound) continue;
    const auto index = history_.find(conflict.holder);
    if (!index || std::exchange(history_.at(*index).has_wounded, true)) continue;
    host.notify(conflict.holder.owner, {Notification::Kind::wound, history_.at(*index).tag});
  }
}

void Participant::restart(std::size_t index, Restart why, Host& host) {
  RECANT_ASSERT(history_.at(index).is_open());
  const Tag tag = history_.at(index).tag;
  host.will_restart(tag, why);
  roll(tag, nobody, 0, {}, host);
}

void Participant::restart_to_join(const Conflict& conflict, Host& host) {
  const Conflict joining = conflict;  // The roll clears the door.
  const auto index = find_open(joining.holder);
  RECANT_ASSERT(index);
  restart(*index, Restart::joins, host);
  door_.joining = joining;
}

// The other transaction holds the actor from before the declaration. So an exception that leaves the block is
// still undone with that.
void Participant::join(Host& host) {
  const std::optional<Conflict> joining = std::exchange(door_.joining, std::nullopt);
  const Mailbox::Lane* const lane = joining ? host.mailbox().lane_of(joining->type) : nullptr;
  if (lane == nullptr) return;
  const Arrival* const arrival = std::ranges::find(lane->arrivals, joining->number, &Arrival::number);
  if (arrival != lane->arrivals.end()) force(arrival->message->tags, arrival->number, true, host);
}

/// What a savepoint has read may live on in its exception, so the transaction keeps the actors that it took
/// there. The roll then counts as a message. Returns its tags, or none if it does not count.
TagSet Participant::rewind_held(std::size_t index, bool is_first, const TagSet& kept, Host& host) {
  const auto checkpoints = history_.checkpoints();
  const Epoch epoch = checkpoints[index].epoch;
  const bool has_image = checkpoints[index].image != nullptr;
  const auto lost = std::ranges::find_if(checkpoints, [&](const Checkpoint& checkpoint) {
    return checkpoint.epoch >= epoch && checkpoint.tag->holds() && kept.contains(checkpoint.tag);
  });
  const bool stays = lost != checkpoints.end() && !kept.any_rolled_back();
  const std::uint64_t passed_over = stays ? lost->passed_over : 0;

  history_.rewind(index, host);
  door_.clear();
  door_.joining.reset();
  if (stays) force(kept, passed_over, has_image, host);
  if (holder() == nullptr || (!is_first && kept.empty())) return {};
  for (const ActorId to : dependents_) history_.record_sent(to);
  return history_.tags();
}

[[gnu::noinline]] void Participant::pass_end_on(const Tag& tag, Host& host) {
  const auto index = history_.find(tag->id);
  if (!index || std::exchange(history_.at(*index).has_told_end, true)) return;
  history_.dependents_since(history_.at(*index).epoch, dependents_);
  for (const ActorId to : dependents_) host.notify(to, {Notification::Kind::end, tag});
}

/// Others may have used its actors since it ended, so it cannot go on from the middle.
void Participant::restart_reopened(Host& host) {
  const auto checkpoints = history_.checkpoints();
  const auto reopened = std::ranges::find_if(checkpoints, [](const Checkpoint& checkpoint) {
    return checkpoint.is_open() && checkpoint.tag->ended.load(std::memory_order_relaxed);
  });
  if (reopened == checkpoints.end()) return;
  restart(static_cast<std::size_t>(reopened - checkpoints.begin()), Restart::reopened, host);
}

}  // namespace recant::protocol

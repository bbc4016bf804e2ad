// Commit: a checkpoint is final once nothing between its `check` and its `commit` can be rolled back.
#include <algorithm>
#include <limits>

#include "protocol/participant.hpp"

namespace recant::protocol {

void Participant::commit(std::size_t index, Host& host) {
  RECANT_ASSERT(!is_blocked() && history_.at(index).is_open());
  if (may_be_held()) door_.clear();
  if (index + 1 == history_.checkpoints().size()) {
    release(index, nobody, host);
    return conclude(host);
  }
  history_.at(index).committed = history_.now();
  ++delayed_;
  if (!history_.at(index).tag->is_isolated()) return conclude(host);
  // What the commit waits for may need one of the held actors.
  const Tag tag = history_.at(index).tag;
  tag->ended.store(true, std::memory_order_relaxed);
  conclude(host);
  pass_end_on(tag, host);
}

void Participant::conclude(Host& host) {
  has_news_ = false;
  // Newest first, because a commit waits only for later checkpoints.
  Epoch next_open = std::numeric_limits<Epoch>::max();
  std::size_t unseen = delayed_;
  for (std::size_t index = history_.checkpoints().size(); unseen > 0;) {
    RECANT_ASSERT(index > 0);
    const Checkpoint& checkpoint = history_.checkpoints()[--index];
    if (checkpoint.is_open()) next_open = checkpoint.epoch;
    if (!checkpoint.committed) continue;
    --unseen;
    if (*checkpoint.committed < next_open && becomes_final(index, host)) release(index, nobody, host);
  }
}

/// Gathers the forced checkpoints that a delayed commit waits for, looking through the actor's other delayed
/// commits. Returns false if it waits for an open checkpoint of its own actor: then there is nothing to tell.
bool Participant::collect_waits(std::size_t index, std::vector<Tag>& waits) const {
  const auto checkpoints = history_.checkpoints();
  Epoch reach = checkpoints[index].committed.value_or(0);
  for (const Checkpoint& later : checkpoints.subspan(index + 1)) {
    if (later.epoch > reach) break;
    if (later.is_open()) return false;
    if (later.committed) {
      reach = std::max(reach, *later.committed);
    } else if (!later.tag->is_final()) {
      waits.push_back(later.tag);
    }
  }
  return true;
}

[[gnu::noinline]] bool Participant::becomes_final(std::size_t index, Host& host) {
  Checkpoint& checkpoint = history_.at(index);
  if (checkpoint.tag->is_final()) return true;  // Another member of its cycle has found that out.
  std::vector<Tag> waits;
  if (!collect_waits(index, waits)) return false;
  if (waits.empty()) return true;

  checkpoint.knowledge.state_own(checkpoint.tag, waits);
  if (!checkpoint.knowledge.has_news()) return false;
  const auto cycle = checkpoint.knowledge.closed_cycle(checkpoint.tag);
  if (!cycle) {
    has_news_ = true;
    return false;
  }
  for (const Tag& member : *cycle) host.make_final(*member);
  return true;
}

void Participant::tell(Host& host) {
  conclude(host);
  if (!has_news_) return;
  has_news_ = false;
  for (std::size_t index = 0; index < history_.checkpoints().size(); ++index) {
    Checkpoint& checkpoint = history_.at(index);
    std::vector<Tag> waits;
    if (!checkpoint.committed || !checkpoint.knowledge.has_news() || !collect_waits(index, waits)) continue;
    const Tag hop = checkpoint.knowledge.next_hop(checkpoint.tag);
    if (!hop) continue;
    host.notify(hop->id.owner,
                {Notification::Kind::waiting, hop, 0, checkpoint.knowledge.take_news(hop->id)});
  }
}

void Participant::release(std::size_t index, ActorId informer, Host& host) {
  const Checkpoint& checkpoint = history_.checkpoints()[index];
  const Tag& tag = checkpoint.tag;
  RECANT_ASSERT(!tag->rolled_back);
  host.make_final(*tag);
  host.was_released(tag);
  history_.dependents_since(checkpoint.epoch, dependents_);
  for (const ActorId to : dependents_) {
    // The informer has made this very cell final. Anyone else, even the owner, may have been drawn in again
    // by a message that came from another node after its own had forgotten the cell.
    const bool knows = to == informer && host.shares_node_with(to);
    if (!knows) host.notify(to, {Notification::Kind::commit, tag});
  }
  if (checkpoint.committed) --delayed_;
  history_.remove(index, host);
}

}  // namespace recant::protocol

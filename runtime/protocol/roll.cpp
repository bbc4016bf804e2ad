// Rollback: a wave of `roll` notifications follows the sends that are undone, and `done` comes back.
#include <algorithm>

#include "protocol/participant.hpp"

namespace recant::protocol {

void Participant::rollback(std::size_t index, Host& host) {
  RECANT_ASSERT(history_.at(index).is_open());
  const Tag tag = history_.checkpoints()[index].tag;  // The roll removes the history's own reference.
  roll(tag, nobody, 0, {}, host);
  conclude(host);
}

void Participant::roll(const Tag& tag, ActorId requester, std::uint64_t requesters_wave, const TagSet& kept,
                       Host& host) {
  RECANT_ASSERT(!tag->is_final());
  tag->rolled_back.store(true, std::memory_order_relaxed);
  dependents_.clear();
  TagSet keeps;
  if (const auto index = history_.find(tag->id)) {
    history_.dependents_since(history_.checkpoints()[*index].epoch, dependents_);
    // The requester has deleted what had arrived. If it sees this cell, it drops the rest as doomed.
    if (requester != nobody && host.shares_node_with(requester)) std::erase(dependents_, requester);
    if (may_be_held()) {
      keeps = rewind_held(*index, requester == nobody, kept, host);
    } else {
      history_.rewind(*index, host);
    }
    delayed_ = static_cast<std::size_t>(std::ranges::count_if(
        history_.checkpoints(), [](const auto& held) { return held.committed.has_value(); }));
  }
  // The channel is ordered, so whatever the requester sent under `tag` is here by now.
  host.mailbox().remove_tagged(tag, [&](Message& message) { host.discard(message); });

  if (!dependents_.empty()) {
    waves_.push_back({++waves_begun_, dependents_.size(), requester, requesters_wave});
    for (const ActorId to : dependents_)
      host.notify(to, {Notification::Kind::roll, tag, waves_begun_, nullptr, keeps});
  } else if (requester != nobody) {
    host.notify(requester, {Notification::Kind::done, tag, requesters_wave});
  }
  if (may_be_held()) restart_reopened(host);
}

void Participant::take_answer(const Notification& done, Host& host) {
  const auto wave = std::ranges::find(waves_, done.wave, &Wave::id);
  RECANT_ASSERT(wave != waves_.end() && wave->missing > 0);
  if (--wave->missing > 0) return;
  if (wave->requester != nobody) {
    host.notify(wave->requester, {Notification::Kind::done, done.tag, wave->requesters_wave});
  }
  waves_.erase(wave);
}

}  // namespace recant::protocol

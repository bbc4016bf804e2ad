// Stalls: a transaction that cannot move while it keeps a message out may be waiting for that message's
// sender.
//
// The probe is Chandy, Misra and Haas's query for actors that wait for any of several others, made one hop
// at a time. It carries all its state, so an actor that is busy simply drops it.
#include <algorithm>
#include <utility>

#include "protocol/participant.hpp"

namespace recant::protocol {
namespace {

/// A later message of a type that the actor has passed over would fare no better.
bool giving_way_helps(const std::vector<Conflict>& conflicts, CheckpointId holder) {
  std::vector<const detail::Type*> passed_over;
  for (const Conflict& conflict : conflicts) {
    if (conflict.holder != holder || std::ranges::count(passed_over, conflict.type) > 0) continue;
    if (conflict.remedy == Conflict::Remedy::give_way) return true;
    if (conflict.remedy == Conflict::Remedy::let_in) passed_over.push_back(conflict.type);
  }
  return false;
}

/// Such a wait ends by itself: the holder is wounded, or is older and will be probed in turn.
bool waits_its_turn(const Conflict& conflict, CheckpointId transaction) {
  return conflict.rival == transaction &&
         (conflict.remedy == Conflict::Remedy::wound || conflict.remedy == Conflict::Remedy::give_way);
}

bool needs_stall(const Conflict& conflict) {
  return conflict.remedy == Conflict::Remedy::give_way || conflict.remedy == Conflict::Remedy::let_in ||
         conflict.remedy == Conflict::Remedy::join;
}

void send_probe(const Tag& tag, Probe probe, Host& host) {
  const ActorId next = probe.route.back();
  probe.route.pop_back();
  host.notify(
      next,
      {.kind = Notification::Kind::probe, .tag = tag, .probe = std::make_shared<Probe>(std::move(probe))});
}

}  // namespace

const Conflict* Participant::conflict_to_probe() const {
  const auto found = std::ranges::find_if(door_.conflicts, needs_stall);
  return found != door_.conflicts.end() ? &*found : nullptr;
}

void Participant::probe(Host& host) {
  const Conflict* const conflict = conflict_to_probe();
  const auto index = conflict != nullptr ? history_.find(conflict->holder) : std::nullopt;
  if (index) send_probe(history_.at(*index).tag, {{host.self(), conflict->holder.owner}, {}}, host);
}

void Participant::take_probe(const Notification& notification, Host& host) {
  const Tag& tag = notification.tag;
  if (is_blocked() || !host.is_idle()) return;
  Probe probe = *notification.probe;
  if (!visit(tag, probe, host)) return;
  if (probe.route.empty()) return end_stall(tag, host);
  if (probe.route.size() == 1) {  // It is back at the owner.
    const auto index = find_open(tag->id);
    if (!index) return;
    if (probe.giving_way_helps) return restart(*index, Restart::stalled, host);
  }
  send_probe(tag, std::move(probe), host);
}

/// Returns false if the transaction has moved, or will.
bool Participant::visit(const Tag& tag, Probe& probe, Host& host) {
  const auto waits = [&](const Conflict& conflict) { return waits_its_turn(conflict, tag->id); };
  if (std::ranges::any_of(door_.conflicts, waits)) return false;
  const auto index = history_.find(tag->id);
  if (!index) {
    probe.unreached.push_back(host.self());
    return true;
  }
  const Epoch epoch = history_.at(*index).epoch;
  const std::uint64_t received = history_.received_since(epoch);
  const auto before = std::ranges::find(probe.visits, host.self(), &Probe::Visit::actor);
  if (before != probe.visits.end()) return before->received == received;
  if (probe.route.empty()) return false;  // A rollback has cut it off from the owner.

  probe.visits.push_back({host.self(), received});
  probe.giving_way_helps |= giving_way_helps(door_.conflicts, tag->id);
  // The channel is ordered, so the probe arrives after what was sent on it.
  history_.dependents_since(epoch, dependents_);
  for (const ActorId dependent : dependents_) probe.route.insert(probe.route.end(), {host.self(), dependent});
  return true;
}

void Participant::end_stall(const Tag& tag, Host& host) {
  const Conflict* const conflict = conflict_to_probe();
  if (conflict == nullptr || conflict->holder != tag->id) return;
  if (conflict->remedy == Conflict::Remedy::join) return restart_to_join(*conflict, host);
  if (conflict->remedy != Conflict::Remedy::let_in) return;
  const std::uint64_t number = conflict->number;
  look_again(host);
  door_.let_in = number;
}

}  // namespace recant::protocol

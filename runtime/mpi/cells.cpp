#include "mpi/cells.hpp"

#include <algorithm>

namespace recant::mpi {

WireTag Cells::leave(const protocol::Tag& tag) {
  const std::scoped_lock lock(mutex_);
  const auto known = entries_.find(tag->id);
  const Entry& entry = known != entries_.end() ? known->second : add(tag, 0);
  return {tag->id, entry.hops, tag->is_final(), tag->is_isolated(),
          tag->ended.load(std::memory_order_relaxed)};
}

protocol::Tag Cells::arrive(const WireTag& wire, protocol::Age age) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = entries_.find(wire.id); known != entries_.end()) return known->second.tag;
  return add(std::make_shared<protocol::Cell>(wire.id, age), wire.hops + 1).tag;
}

std::vector<protocol::Tag> Cells::final_tags() {
  const std::scoped_lock lock(mutex_);
  std::vector<protocol::Tag> tags;
  for (const auto& [id, entry] : entries_) {
    if (entry.tag->is_final()) tags.push_back(entry.tag);
  }
  return tags;
}

Cells::Entry& Cells::add(protocol::Tag tag, std::uint32_t hops) {
  if (entries_.size() >= sweep_at_) sweep();
  const std::uint32_t laps = std::min(hops / nodes_, 63U);
  const protocol::CheckpointId id = tag->id;
  return entries_.emplace(id, Entry{std::move(tag), hops, std::uint64_t{1} << laps}).first->second;
}

void Cells::sweep() {
  std::size_t in_use = 0;
  for (auto next = entries_.begin(); next != entries_.end();) {
    Entry& entry = next->second;
    // Only this table can hand out a reference to a cell that has no other.
    const bool is_used = entry.tag.use_count() > 1;
    in_use += is_used ? 1 : 0;
    next = !is_used && entry.sweeps_left-- == 0 ? entries_.erase(next) : std::next(next);
  }
  sweep_at_ = entries_.size() + std::max(sweep_interval, in_use);
}

}  // namespace recant::mpi

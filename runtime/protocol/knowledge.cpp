#include "protocol/knowledge.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <ranges>
#include <utility>

namespace recant::protocol {
namespace {

/// A cycle of n commits has up to n * n edges. This set answers for one without touching its cell.
class CellSet {
 public:
  explicit CellSet(std::size_t most) : slots_(std::bit_ceil(4 * most)) {}

  void add(const Tag& tag) { slots_[slot_for(tag.get())] = tag.get(); }
  [[nodiscard]] bool contains(const Tag& tag) const { return slots_[slot_for(tag.get())] != nullptr; }

 private:
  [[nodiscard]] std::size_t slot_for(const Cell* cell) const {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = reinterpret_cast<std::uintptr_t>(cell) * golden_ratio >> 32U & mask;
    while (slots_[slot] != nullptr && slots_[slot] != cell) slot = (slot + 1) & mask;
    return slot;
  }

  std::vector<const Cell*> slots_;
};

}  // namespace

std::size_t Knowledge::place_of(const Tag& subject) const {
  const auto id_of = [](const Known& known) { return known.fact.subject->id; };
  return static_cast<std::size_t>(std::ranges::lower_bound(known_, subject->id, {}, id_of) - known_.begin());
}

bool Knowledge::has_fact_at(std::size_t place, const Tag& subject) const {
  return place < known_.size() && known_[place].fact.subject == subject;
}

void Knowledge::learn(const Fact& fact) {
  const std::size_t place = place_of(fact.subject);
  if (!has_fact_at(place, fact.subject)) {
    known_.insert(known_.begin() + static_cast<std::ptrdiff_t>(place), {fact});
  } else if (known_[place].fact.version < fact.version) {
    known_[place] = {fact};
  }
}

void Knowledge::state_own(const Tag& subject, const std::vector<Tag>& waits) {
  const std::size_t place = place_of(subject);
  std::uint64_t version = 0;
  if (has_fact_at(place, subject)) {
    const Fact& old = known_[place].fact;
    if (std::ranges::equal(old.waits, waits)) return;
    version = old.version + 1;
  }
  learn({subject, TagSet(waits), version});
}

std::optional<std::vector<Tag>> Knowledge::closed_cycle(const Tag& subject) const {
  std::vector<std::size_t> members{place_of(subject)};
  RECANT_ASSERT(has_fact_at(members.front(), subject));
  CellSet reached(known_.size());
  reached.add(subject);
  for (std::size_t next = 0; next < members.size(); ++next) {
    // Newest first: those are the likeliest to be open still, which ends the search.
    for (const Tag& awaited : known_[members[next]].fact.waits | std::views::reverse) {
      if (reached.contains(awaited) || awaited->is_final()) continue;
      const std::size_t place = place_of(awaited);
      if (!has_fact_at(place, awaited)) return std::nullopt;
      members.push_back(place);
      reached.add(awaited);
    }
  }
  std::vector<Tag> cycle;
  cycle.reserve(members.size());
  for (const std::size_t place : members) cycle.push_back(known_[place].fact.subject);
  return cycle;
}

// It ignores which cells are final: nodes differ on that, and equal facts must give equal distances.
Tag Knowledge::next_hop(const Tag& subject) const {
  struct Lead {
    std::size_t place;
    const Tag* first_hop;
  };
  std::vector<Lead> leads;
  std::vector<bool> reached(known_.size());
  const auto is_unknown = [&](const Tag& awaited, const Tag& first_hop) {
    const std::size_t place = place_of(awaited);
    if (!has_fact_at(place, awaited)) return true;
    if (!reached[place]) leads.push_back({place, &first_hop});
    reached[place] = true;
    return false;
  };

  RECANT_ASSERT(has_fact_at(place_of(subject), subject));
  // All commits break ties alike, so that their facts soon meet.
  const TagSet& own = known_[place_of(subject)].fact.waits;
  std::vector<Tag> hops(own.begin(), own.end());
  std::ranges::sort(hops, std::greater(), &Cell::id);
  for (const Tag& hop : hops) {
    if (is_unknown(hop, hop)) return hop;
  }
  for (std::size_t next = 0; next < leads.size(); ++next) {
    const Lead lead = leads[next];
    for (const Tag& awaited : known_[lead.place].fact.waits) {
      if (is_unknown(awaited, *lead.first_hop)) return *lead.first_hop;
    }
  }
  return nullptr;
}

bool Knowledge::has_news() const { return !std::ranges::all_of(known_, &Known::told); }

std::shared_ptr<const std::vector<Fact>> Knowledge::take_news(CheckpointId listener) {
  const bool is_new_listener = std::exchange(listener_, listener) != listener;
  auto news = std::make_shared<std::vector<Fact>>();
  for (Known& known : known_) {
    if (!known.told || is_new_listener) news->push_back(known.fact);
    known.told = true;
  }
  return news;
}

}  // namespace recant::protocol

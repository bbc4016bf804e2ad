#include "protocol/knowledge.hpp"

#include <algorithm>

namespace recant::protocol {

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
    // After a reopened commit, there may be checkpoints to wait for whose owners have heard nothing yet.
    if (!std::ranges::all_of(waits, [&](const Tag& tag) { return old.waits.contains(tag); })) {
      for (Known& known : known_) known.told = false;
    }
  }
  learn({subject, TagSet(waits), version});
}

std::optional<std::vector<Tag>> Knowledge::closed_cycle(const Tag& subject) const {
  std::vector<bool> reached(known_.size());
  std::vector<std::size_t> members{place_of(subject)};
  reached[members.front()] = true;
  for (std::size_t next = 0; next < members.size(); ++next) {
    for (const Tag& awaited : known_[members[next]].fact.waits) {
      if (awaited->is_final()) continue;
      const std::size_t place = place_of(awaited);
      if (!has_fact_at(place, awaited)) return std::nullopt;
      if (!reached[place]) members.push_back(place);
      reached[place] = true;
    }
  }
  std::vector<Tag> cycle;
  cycle.reserve(members.size());
  for (const std::size_t place : members) cycle.push_back(known_[place].fact.subject);
  return cycle;
}

bool Knowledge::has_news() const { return !std::ranges::all_of(known_, &Known::told); }

std::shared_ptr<const std::vector<Fact>> Knowledge::take_news() {
  auto news = std::make_shared<std::vector<Fact>>();
  for (Known& known : known_) {
    if (!known.told) news->push_back(known.fact);
    known.told = true;
  }
  return news;
}

}  // namespace recant::protocol

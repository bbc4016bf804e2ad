#include "durable/names.hpp"

#include <algorithm>

#include "base/base.hpp"

namespace recant::durable {
namespace {

/// A release that is not final counts only for a taker that would be undone with it. That one also finds the
/// changes that came before it. A claim that is being rolled back counts for nobody.
bool stands_in_the_way(const Claim& claim, const protocol::TagSet& takers) {
  if (claim.taken_under.any_rolled_back()) return false;
  return !claim.released_under || !std::ranges::all_of(*claim.released_under, [&](const protocol::Tag& tag) {
    return tag->is_final() || takers.contains(tag);
  });
}

}  // namespace

Row::~Row() { name_.names.remove(name_, *this); }

const std::string& Row::name() const { return name_.text; }

Claim& Names::take(std::string_view text, Pid owner, Site site, const protocol::TagSet& tags) {
  const std::scoped_lock lock(mutex_);
  auto found = names_.find(text);
  if (found == names_.end()) {
    std::unique_ptr<Name> name(new Name{*this, std::string(text)});
    const std::string_view key = name->text;
    found = names_.emplace(key, std::move(name)).first;
  }
  Name& name = *found->second;
  for (const Claim& claim : name.claims) {
    if (!stands_in_the_way(claim, tags)) continue;
    throw StoreError("it already has an owner, actor " + detail::spell(claim.owner) + ", which took it" +
                     runtime::at(claim.site));
  }
  Claim& claim = name.claims.emplace_back(Claim{name, owner, site, tags});
  by_owner_.emplace(owner, &claim);
  return claim;
}

void Names::set_released(Claim& claim, std::optional<protocol::TagSet> tags) {
  const std::scoped_lock lock(mutex_);
  claim.released_under = std::move(tags);
}

void Names::drop(Claim& claim) {
  const std::scoped_lock lock(mutex_);
  Name& name = claim.name;
  by_owner_.erase({claim.owner, &claim});
  name.claims.erase(std::ranges::find_if(name.claims, [&](const Claim& each) { return &each == &claim; }));
  forget_if_unused(name);
}

void Names::add(const Claim& claim, Row& row) {
  const std::scoped_lock lock(mutex_);
  claim.name.rows.push_back(row);
}

void Names::remove(Name& name, Row& row) {
  const std::scoped_lock lock(mutex_);
  if (row.is_linked()) name.rows.erase(name.rows.iterator_to(row));
  forget_if_unused(name);
}

Latest Names::unwritten(const Claim& claim) {
  const std::scoped_lock lock(mutex_);
  Latest latest;
  for (const Row& row : claim.name.rows) {
    if (!row.is_doomed()) latest.insert_or_assign(row.key, row.value);
  }
  return latest;
}

std::vector<Claim*> Names::held_by(Pid owner) {
  const std::scoped_lock lock(mutex_);
  std::vector<Claim*> held;
  for (auto next = by_owner_.lower_bound({owner, nullptr}); next != by_owner_.end() && next->first == owner;
       ++next) {
    if (!next->second->released_under) held.push_back(next->second);
  }
  return held;
}

void Names::forget_if_unused(Name& name) {
  if (name.claims.empty() && name.rows.empty()) names_.erase(names_.find(name.text));
}

}  // namespace recant::durable

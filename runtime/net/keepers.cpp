#include "net/keepers.hpp"

#include <algorithm>

namespace recant::net {

bool Keepers::includes(Pid actor) const {
  return std::ranges::any_of(claims_, [&](const auto& claim) { return claim.first.second == actor; });
}

bool Keepers::was_last_used_by(Pid actor) const {
  return !empty() && claims_.rbegin()->second == Claim::use && claims_.rbegin()->first.second == actor;
}

Keepers::Time Keepers::use(Pid actor) {
  claims_.emplace(std::pair(++now_, actor), Claim::use);
  return now_;
}

void Keepers::confirm_use(Time time) { claims_.erase(claims_.begin(), claims_.lower_bound({time, Pid()})); }

Keepers::Time Keepers::hand_over() {
  claims_.emplace(std::pair(++now_, Pid()), Claim::hand_over);
  return now_;
}

bool Keepers::receive(Time hand_over, Pid actor) {
  return claims_.contains({hand_over, Pid()}) &&
         claims_.emplace(std::pair(hand_over, actor), Claim::receipt).second;
}

void Keepers::confirm_receipt(Time hand_over, Pid actor) {
  for (auto claim = claims_.begin(); claim != claims_.end() && claim->first.first < hand_over;) {
    const bool is_superseded = claim->first.second == actor && claim->second == Claim::receipt;
    claim = is_superseded ? claims_.erase(claim) : std::next(claim);
  }
}

void Keepers::remove_all_of(Pid actor, Time until) {
  std::erase_if(claims_,
                [&](const auto& claim) { return claim.first.second == actor && claim.first.first <= until; });
}

}  // namespace recant::net

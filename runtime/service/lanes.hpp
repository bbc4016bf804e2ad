#pragma once

#include <optional>
#include <string>

#include "calls/receiving.hpp"

namespace recant::runtime {

/// As `select`, over the lanes whose type `is_wanted`. A claim is always taken.
template <class Wanted, class Accepts>
std::optional<Selected> select_among(Actor& actor, Wanted is_wanted, Accepts accepts) {
  using Lane = protocol::Mailbox::Lane;
  while (actor.mailbox.size() > 0) {
    Lane* oldest = nullptr;
    actor.mailbox.for_each_lane([&](Lane& lane) {
      if (lane.refused == lane.arrivals.size() || !is_wanted(*lane.type)) return;
      if (oldest == nullptr || lane.arrivals[lane.refused].number < oldest->arrivals[oldest->refused].number)
        oldest = &lane;
    });
    if (oldest == nullptr) break;
    const protocol::Mailbox::Place place{oldest, oldest->refused};
    const auto& message = static_cast<const Message&>(place.message());
    if ((is_claim(message) || accepts(message)) && is_admitted(actor, place)) return Selected{place, 0};
    ++oldest->refused;
  }
  return std::nullopt;
}

/// The name of the `T` in a `Request<T>` or an `Answer<T>`.
inline std::string name_of_content(const detail::Type& type) {
  const std::string name = type_name(*type.info);
  const std::size_t begin = name.find('<') + 1;
  return name.substr(begin, name.find_last_not_of(' ', name.size() - 2) + 1 - begin);
}

}  // namespace recant::runtime

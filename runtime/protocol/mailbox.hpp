#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "protocol/flat_queue.hpp"
#include "protocol/tag.hpp"

namespace recant::detail {
struct Type;
}  // namespace recant::detail

namespace recant::protocol {

/// The protocol's part of a message. The host derives from it, and owns the memory.
struct Message {
  TagSet tags;                         ///< The sender's unresolved checkpoints.
  const detail::Type* type = nullptr;  ///< Only compared here.

  /// True if its send is about to be undone. The host drops such a message instead of delivering it: a roll
  /// may have deleted those before it, and a receiver that sees a gap can crash before it is undone in turn.
  [[nodiscard]] bool is_doomed() const { return !tags.empty() && tags.any_rolled_back(); }
};

/// A message, with its place in the order in which the mailbox got them.
struct Arrival {
  Message* message = nullptr;
  std::uint64_t number = 0;  ///< Counts up in the order of delivery.
};

/// The messages that an actor has not received yet. Each type has a lane of its own, so a receive never looks
/// at a backlog of other types.
class Mailbox {
 public:
  /// The waiting messages of one type, in order of arrival. An empty lane may be given to another type.
  struct Lane {
    const detail::Type* type = nullptr;
    FlatQueue<Arrival> arrivals;
    std::size_t refused = 0;  ///< How many at the front the present receive has refused.
  };

  /// Where a message waits. It holds until the mailbox changes.
  struct Place {
    Lane* lane;
    std::size_t index;

    [[nodiscard]] const Arrival& arrival() const { return lane->arrivals[index]; }
    [[nodiscard]] Message& message() const { return *arrival().message; }
  };

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Null, or an empty lane, if no such message waits.
  [[nodiscard]] Lane* lane_of(const detail::Type* type) {
    if (first_.type == type) [[likely]]
      return &first_;
    const auto found = std::ranges::find(others_, type, &Lane::type);
    return found != others_.end() ? &*found : nullptr;
  }
  [[nodiscard]] const Lane* lane_of(const detail::Type* type) const {
    return const_cast<Mailbox*>(this)->lane_of(type);
  }

  /// Any one message that has the tag, or null.
  [[nodiscard]] const Message* find_tagged(const Tag& tag) {
    const Message* found = nullptr;
    for_each_lane([&](const Lane& lane) {
      for (const Arrival& arrival : lane.arrivals) {
        if (found == nullptr && arrival.message->tags.contains(tag)) found = arrival.message;
      }
    });
    return found;
  }

  /// False if the present receive has seen all that waits.
  [[nodiscard]] bool has_unseen() const { return has_unseen_ && size_ > 0; }
  void mark_seen() { has_unseen_ = false; }
  /// Makes the present receive look at every message again.
  void forget_refusals() {
    for_each_lane([](Lane& lane) { lane.refused = 0; });
    has_unseen_ = true;
  }

  void deliver(Message& message) {
    append({&message, delivered_++});
    has_unseen_ = true;
  }

  Arrival take(Place place) {
    const Arrival arrival = place.lane->arrivals[place.index];
    place.lane->arrivals.erase(place.index);
    place.lane->refused = 0;
    count_out(*arrival.message);
    return arrival;
  }

  /// Returns received messages to their old places, even those that a selective receive took out of turn.
  void put_back(std::span<const Arrival> received) {
    for (const Arrival& arrival : received) append(arrival);
    for_each_lane([](Lane& lane) {
      const auto earlier = [](const Arrival& a, const Arrival& b) { return a.number < b.number; };
      Arrival* const appended = std::is_sorted_until(lane.arrivals.begin(), lane.arrivals.end(), earlier);
      if (!std::is_sorted(appended, lane.arrivals.end(), earlier))
        std::sort(appended, lane.arrivals.end(), earlier);
      std::inplace_merge(lane.arrivals.begin(), appended, lane.arrivals.end(), earlier);
    });
    forget_refusals();
  }

  /// Removes each message that `doomed` accepts, and hands it to `discard`.
  template <class Predicate, class Discard>
  void remove_if(Predicate doomed, Discard discard) {
    const auto remove = [&](const Arrival& arrival) {
      if (!doomed(*arrival.message)) return false;
      count_out(*arrival.message);
      discard(*arrival.message);
      return true;
    };
    for_each_lane([&](Lane& lane) {
      const Arrival* const kept_end = std::remove_if(lane.arrivals.begin(), lane.arrivals.end(), remove);
      lane.arrivals.drop_back(static_cast<std::size_t>(lane.arrivals.end() - kept_end));
    });
    forget_refusals();
  }

  template <class Discard>
  void remove_tagged(const Tag& tag, Discard discard) {
    if (tagged_ > 0) remove_if([&](const Message& message) { return message.tags.contains(tag); }, discard);
  }

  template <class Visit>
  void for_each_lane(Visit visit) {
    visit(first_);
    for (Lane& lane : others_) visit(lane);
  }

 private:
  Lane& lane_for(const detail::Type* type) {
    Lane* lane = lane_of(type);
    if (lane != nullptr) [[likely]]
      return *lane;
    for_each_lane([&](Lane& other) { lane = lane == nullptr && other.arrivals.empty() ? &other : lane; });
    if (lane == nullptr) lane = &others_.emplace_back();
    lane->type = type;
    return *lane;
  }

  void append(const Arrival& arrival) {
    lane_for(arrival.message->type).arrivals.push_back(arrival);
    ++size_;
    tagged_ += arrival.message->tags.empty() ? 0 : 1;
  }

  void count_out(const Message& message) {
    --size_;
    tagged_ -= message.tags.empty() ? 0 : 1;
  }

  Lane first_;  ///< Most actors need no other, and this one costs no further cache miss.
  std::uint64_t delivered_ = 0;
  std::uint32_t size_ = 0;
  std::uint32_t tagged_ = 0;  ///< Spares a backlog of final messages from being searched by every roll.
  bool has_unseen_ = false;
  std::vector<Lane> others_;
};

}  // namespace recant::protocol

#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "protocol/flat_queue.hpp"
#include "protocol/tag.hpp"

namespace recant::protocol {

/// The protocol's part of a message. The host derives from it, and owns the memory.
struct Message {
  TagSet tags;  ///< The sender's unresolved checkpoints.

  /// True if its send is about to be undone. The host drops such a message instead of delivering it: a roll
  /// may have deleted those before it, and a receiver that sees a gap can crash before it is undone in turn.
  [[nodiscard]] bool is_doomed() const {
    return !tags.empty() && std::ranges::any_of(tags, [](const Tag& tag) {
      return tag->rolled_back.load(std::memory_order_relaxed);
    });
  }
};

/// A message, with its place in the order in which the mailbox got them.
struct Arrival {
  Message* message = nullptr;
  std::uint64_t number = 0;  ///< Counts up in the order of delivery.
};

/// The messages that an actor has not received yet, always in order of arrival.
class Mailbox {
 public:
  [[nodiscard]] std::size_t size() const { return arrivals_.size(); }
  [[nodiscard]] const FlatQueue<Arrival>& arrivals() const { return arrivals_; }
  [[nodiscard]] Message& operator[](std::size_t index) const { return *arrivals_[index].message; }

  void deliver(Message& message) {
    arrivals_.push_back({&message, delivered_++});
    tagged_ += is_tagged(message);
  }

  Arrival take(std::size_t index) {
    const Arrival arrival = arrivals_[index];
    arrivals_.erase(index);
    tagged_ -= is_tagged(*arrival.message);
    return arrival;
  }

  /// Returns received messages to their old places, even those that a selective receive took out of turn.
  void put_back(std::span<const Arrival> received) {
    for (const Arrival& arrival : received) {
      arrivals_.push_back(arrival);
      tagged_ += is_tagged(*arrival.message);
    }
    const auto earlier = [](const Arrival& a, const Arrival& b) { return a.number < b.number; };
    Arrival* const appended = arrivals_.end() - received.size();
    if (!std::is_sorted(appended, arrivals_.end(), earlier)) std::sort(appended, arrivals_.end(), earlier);
    std::inplace_merge(arrivals_.begin(), appended, arrivals_.end(), earlier);
  }

  /// Removes each message that `doomed` accepts, and hands it to `discard`.
  template <class Predicate, class Discard>
  void remove_if(Predicate doomed, Discard discard) {
    const Arrival* const kept_end =
        std::remove_if(arrivals_.begin(), arrivals_.end(), [&](const Arrival& arrival) {
          if (!doomed(*arrival.message)) return false;
          tagged_ -= is_tagged(*arrival.message);
          discard(*arrival.message);
          return true;
        });
    arrivals_.drop_back(static_cast<std::size_t>(arrivals_.end() - kept_end));
  }

  template <class Discard>
  void remove_tagged(const Tag& tag, Discard discard) {
    if (tagged_ > 0) remove_if([&](const Message& message) { return message.tags.contains(tag); }, discard);
  }

 private:
  static std::size_t is_tagged(const Message& message) { return message.tags.empty() ? 0 : 1; }

  FlatQueue<Arrival> arrivals_;
  std::uint64_t delivered_ = 0;
  std::size_t tagged_ = 0;  ///< Spares a backlog of final messages from being searched by every roll.
};

}  // namespace recant::protocol

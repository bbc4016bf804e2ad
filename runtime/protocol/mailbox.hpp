#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "protocol/tag.hpp"
#include "protocol/tape.hpp"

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

struct Letter {
  Message* message = nullptr;
  std::uint64_t arrival = 0;
};

/// The messages that an actor has not received yet, always in order of arrival.
class Mailbox {
 public:
  [[nodiscard]] std::size_t size() const { return letters_.size(); }
  [[nodiscard]] const Tape<Letter>& letters() const { return letters_; }
  [[nodiscard]] Message& operator[](std::size_t index) const { return *letters_[index].message; }

  void deliver(Message& message) {
    letters_.push_back({&message, arrivals_++});
    tagged_ += is_tagged(message);
  }

  Letter take(std::size_t index) {
    const Letter letter = letters_[index];
    letters_.erase(index);
    tagged_ -= is_tagged(*letter.message);
    return letter;
  }

  /// Returns received messages to their old places, even those that a selective receive took out of turn.
  void put_back(std::span<const Letter> received) {
    for (const Letter& letter : received) {
      letters_.push_back(letter);
      tagged_ += is_tagged(*letter.message);
    }
    const auto earlier = [](const Letter& a, const Letter& b) { return a.arrival < b.arrival; };
    Letter* const appended = letters_.end() - received.size();
    if (!std::is_sorted(appended, letters_.end(), earlier)) std::sort(appended, letters_.end(), earlier);
    std::inplace_merge(letters_.begin(), appended, letters_.end(), earlier);
  }

  /// Removes each message that `doomed` accepts, and hands it to `discard`.
  template <class Predicate, class Discard>
  void remove_if(Predicate doomed, Discard discard) {
    const Letter* const kept_end =
        std::remove_if(letters_.begin(), letters_.end(), [&](const Letter& letter) {
          if (!doomed(*letter.message)) return false;
          tagged_ -= is_tagged(*letter.message);
          discard(*letter.message);
          return true;
        });
    letters_.drop_back(static_cast<std::size_t>(letters_.end() - kept_end));
  }

  template <class Discard>
  void remove_tagged(const Tag& tag, Discard discard) {
    if (tagged_ > 0) remove_if([&](const Message& message) { return message.tags.contains(tag); }, discard);
  }

 private:
  static std::size_t is_tagged(const Message& message) { return message.tags.empty() ? 0 : 1; }

  Tape<Letter> letters_;
  std::uint64_t arrivals_ = 0;
  std::size_t tagged_ = 0;  ///< Spares a backlog of final messages from being searched by every roll.
};

}  // namespace recant::protocol

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "protocol/tag.hpp"

namespace recant::protocol {

/// "`subject` is final if all of `waits` are." A fact never becomes false: if the commit that it tells of is
/// reopened, one of `waits` was rolled back, and will never be final.
struct Fact {
  Tag subject;
  TagSet waits;
  std::uint64_t version = 0;  ///< A later fact about the same subject replaces an earlier one.
};

/// Goes from a held actor to the owner, along each send of the transaction and back, and home again. It gets
/// that far only if the transaction is stalled: none of its actors can move, and none of its messages is
/// under way.
struct Probe {
  struct Visit {
    ActorId actor;
    std::uint64_t received;  ///< How many messages it had taken in the transaction.
  };

  std::vector<ActorId> route;  ///< The stops to come, the next one last.
  std::vector<Visit> visits;
  bool giving_way_helps = false;
  std::vector<ActorId> unreached{};  ///< Those that were sent to, but have taken nothing. It is for the host.
};

/// What actors say to each other about checkpoints. Notifications and messages share one ordered channel for
/// each sender and receiver.
struct Notification {
  enum class Kind : std::uint8_t {
    roll,     ///< Undo what `tag` caused, then answer `done` for `wave`.
    done,     ///< The answer to a `roll`.
    commit,   ///< `tag` is final.
    waiting,  ///< Commits wait for `tag`, which the receiver owns; `facts` is what they know.
    end,      ///< `tag` holds no actor any more, though it is not final.
    wound,    ///< An older transaction needs an actor of `tag`, which the receiver owns.
    probe,    ///< Is `tag` stalled?
  };

  Kind kind;
  Tag tag;
  std::uint64_t wave = 0;
  std::shared_ptr<const std::vector<Fact>> facts = nullptr;
  TagSet kept{};  ///< For the `roll` of a savepoint: the sender's tags, which keep the receiver held.
  std::shared_ptr<const Probe> probe = nullptr;
};

/// What a node answers for an actor that no longer exists, so that no wave waits for ever, and no probe is
/// lost.
inline std::optional<Notification> answer_for_absent(const Notification& notification) {
  if (notification.kind == Notification::Kind::probe && notification.probe->route.size() > 1) {
    Probe onward = *notification.probe;
    onward.route.pop_back();
    Notification answer = notification;
    answer.probe = std::make_shared<Probe>(std::move(onward));
    return answer;
  }
  if (notification.kind != Notification::Kind::roll) return std::nullopt;
  return Notification{Notification::Kind::done, notification.tag, notification.wave};
}

}  // namespace recant::protocol

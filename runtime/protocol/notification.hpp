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

/// What actors say to each other about checkpoints. Notifications and messages share one ordered channel for
/// each sender and receiver.
struct Notification {
  enum class Kind : std::uint8_t {
    roll,     ///< Undo what `tag` caused, then answer `done` for `wave`.
    done,     ///< The answer to a `roll`.
    commit,   ///< `tag` is final.
    waiting,  ///< Commits wait for `tag`, which the receiver owns; `facts` is what they know.
  };

  Kind kind;
  Tag tag;
  std::uint64_t wave = 0;
  std::shared_ptr<const std::vector<Fact>> facts = nullptr;
};

/// What a node answers for an actor that no longer exists, so that no wave waits for ever.
inline std::optional<Notification> answer_for_absent(const Notification& notification) {
  if (notification.kind != Notification::Kind::roll) return std::nullopt;
  return Notification{Notification::Kind::done, notification.tag, notification.wave};
}

}  // namespace recant::protocol

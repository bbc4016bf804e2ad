// The protocol's names, as an observer knows them.
#pragma once

#include "protocol/notification.hpp"
#include "trace/trace.hpp"

namespace recant::runtime {

inline trace::CheckpointId observed(const protocol::Tag& tag) {
  return {Pid::from_bits(tag->id.owner), tag->id.serial};
}

inline trace::NotificationKind observed(protocol::Notification::Kind kind) {
  using Kind = protocol::Notification::Kind;
  if (kind == Kind::roll) return trace::NotificationKind::roll;
  if (kind == Kind::done) return trace::NotificationKind::done;
  return kind == Kind::commit ? trace::NotificationKind::commit : trace::NotificationKind::waiting;
}

}  // namespace recant::runtime

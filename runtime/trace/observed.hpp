// The protocol's names, as an observer knows them.
#pragma once

#include "protocol/notification.hpp"
#include "trace/trace.hpp"

namespace recant::runtime {

inline trace::CheckpointId observed(protocol::CheckpointId id) {
  return {Pid::from_bits(id.owner), id.serial};
}
inline trace::CheckpointId observed(const protocol::Tag& tag) { return observed(tag->id); }

inline trace::NotificationKind observed(protocol::Notification::Kind kind) {
  using Kind = protocol::Notification::Kind;
  if (kind == Kind::roll) return trace::NotificationKind::roll;
  if (kind == Kind::done) return trace::NotificationKind::done;
  if (kind == Kind::end) return trace::NotificationKind::end;
  if (kind == Kind::wound) return trace::NotificationKind::wound;
  if (kind == Kind::probe) return trace::NotificationKind::probe;
  return kind == Kind::commit ? trace::NotificationKind::commit : trace::NotificationKind::waiting;
}

}  // namespace recant::runtime

// The protocol's names, as an observer knows them.
#pragma once

#include "protocol/notification.hpp"
#include "trace/observer.hpp"

namespace recant::runtime {

inline trace::CheckpointId observed(const protocol::Tag& tag) {
  return {Pid::from_bits(tag->id.owner), tag->id.serial};
}

inline trace::Notice observed(protocol::Notification::Kind kind) {
  using Kind = protocol::Notification::Kind;
  if (kind == Kind::roll) return trace::Notice::roll;
  if (kind == Kind::done) return trace::Notice::done;
  return kind == Kind::commit ? trace::Notice::commit : trace::Notice::waiting;
}

}  // namespace recant::runtime

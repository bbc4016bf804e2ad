// The runtime copies a message as process code, and its receiver copies it in as actor code. That is how a
// handle knows that it is being handed over.
#include <recant/net/handle.hpp>
#include <utility>

#include "calls/attachment.hpp"
#include "net/calls.hpp"

namespace recant::net {
namespace {

void note_receipt(Actor& actor, Key key, Keepers::Time time) {
  const Pid pid = actor.pid;
  if (const Locked endpoint(key); !endpoint || !endpoint->keepers.receive(time, pid)) return;
  SocketUser& user = attachment<SocketUser>(actor);
  user.note_claim(key);
  user.prune();
  when_resolved(
      actor,
      [=] {
        if (const Locked endpoint(key); endpoint) endpoint->keepers.confirm_receipt(time, pid);
      },
      [=] { release(key, [&](Keepers& keepers) { keepers.remove(time, pid); }); });
}

/// Returns the time of the hand-over that the copy is, or zero.
Keepers::Time note_copy(Key key, Keepers::Time originals_hand_over) noexcept {
  const ProcessCode process;
  Actor* const actor = process.caller();
  if (actor != nullptr && originals_hand_over == 0) return 0;
  Keepers::Time time = 0;
  or_exit([&] {
    if (actor != nullptr) return note_receipt(*actor, key, originals_hand_over);
    if (const Locked endpoint(key); endpoint) time = endpoint->keepers.hand_over();
  });
  return time;
}

void end_hand_over(Key key, Keepers::Time time) noexcept {
  if (time == 0) return;
  const ProcessCode process;
  or_exit([&] { release(key, [&](Keepers& keepers) { keepers.remove(time, Pid()); }); });
}

}  // namespace

Handle::Handle(Key key) noexcept : key_(key), hand_over_(note_copy(key, 0)) {}

Handle::Handle(const Handle& other) noexcept
    : key_(other.key_), hand_over_(note_copy(other.key_, other.hand_over_)) {}

Handle& Handle::operator=(const Handle& other) noexcept {  // NOLINT(*-self-assignment): it copies first
  Handle copy(other);
  std::swap(key_, copy.key_);
  std::swap(hand_over_, copy.hand_over_);
  return *this;
}

Handle::~Handle() { end_hand_over(key_, hand_over_); }

}  // namespace recant::net

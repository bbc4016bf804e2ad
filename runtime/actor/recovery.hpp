// The seam between an actor and the recovery library, which only instrumented programs link.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <recant/pid.hpp>
#include <recant/site.hpp>
#include <string_view>

#include "actor/envelope.hpp"
#include "protocol/host.hpp"

namespace recant::runtime {

struct Actor;
struct Settings;

/// What to do about a step once it is final, or undone. It is destroyed after either call.
struct UndoRecord : protocol::UndoRecord {
  virtual ~UndoRecord() = default;
  virtual void confirm() {}
  virtual void undo() {}
  /// True if the message answers this step. Then the isolated transaction that took the step may take it.
  [[nodiscard]] virtual bool expects(const Message& /*message*/) const { return false; }
};

/// A copy of an exception in process memory.
class HeldException {
 public:
  virtual ~HeldException() = default;
  /// Throws an equal exception, allocated by the running code.
  [[noreturn]] virtual void raise_copy() const = 0;
};

/// The history, the heap and the images of one actor. It keeps `Actor::history` up to date.
class Recovery {
 public:
  virtual ~Recovery() = default;

  // Called on the actor's fiber, as process code.

  /// Records a send or a spawn, and returns its tags.
  virtual const protocol::TagSet& record_send(Pid to) = 0;
  virtual void record(std::unique_ptr<UndoRecord> undo_record) = 0;
  virtual const protocol::TagSet& tags() = 0;
  /// Takes a message from the mailbox; the history owns it unless the actor is final. Returns null, later,
  /// each time that a rollback brings the actor back here.
  virtual Message* receive(protocol::Mailbox::Place place) = 0;
  /// A receive calls these three while the actor `may_be_held`: when it begins, for each message that it
  /// would take, and before it blocks.
  virtual void look_again() = 0;
  virtual bool admits(protocol::Mailbox::Place place) = 0;
  virtual void wait_for_holder(Site site) = 0;
  /// Rolls back the actor's open checkpoints, and stops it with `error` at the oldest.
  [[noreturn]] virtual void roll_back_failed(std::string_view error) = 0;
  /// Likewise, but the actor looks for a stop there, and goes on if there is none.
  [[noreturn]] virtual void roll_back_stopped() = 0;
  /// Lets the kernel write anywhere in the actor's heap, until the next checkpoint.
  virtual void open_heap() = 0;
  [[nodiscard]] virtual bool is_in_heap(const void* address) const = 0;
  /// Calls `body`. If that throws, throws a copy of the exception that lives in the actor's heap.
  virtual void call_outside(void (*body)(void*), void* context) = 0;

  // Called while the fiber is suspended.

  virtual void start(const protocol::TagSet& tags) = 0;
  virtual void take(Pid from, const protocol::Notification& notification) = 0;
  /// Of any timer but that of the present wait.
  virtual void take_alarm(std::uint64_t serial) = 0;
  virtual void take_claim(Owned<Message> claim) = 0;
  virtual void take_claimed(std::uint64_t serial) = 0;
  virtual void conclude() = 0;
  virtual void tell() = 0;
  virtual void abandon(bool keep) = 0;
  /// The actor is gone. The next tenant of its slot starts afresh.
  virtual void retire() = 0;

  /// Where the actor took its oldest open checkpoint, or that with the given serial.
  [[nodiscard]] virtual std::optional<Site> open_checkpoint(
      std::optional<std::uint64_t> serial = {}) const = 0;
  /// The outermost isolated transaction that the actor is in.
  [[nodiscard]] virtual std::optional<protocol::CheckpointId> holder() const = 0;
  /// How many messages its present receive would take, but for that transaction.
  [[nodiscard]] virtual std::size_t kept_out() const = 0;
  /// Calls `visit` with each checkpoint of another actor that this one depends on.
  virtual void for_each_forced(const std::function<void(protocol::CheckpointId)>& visit) const = 0;
};

struct RecoveryLibrary {
  /// Throws std::runtime_error if the library cannot work in this process.
  void (*prepare)(const Settings& settings, const void* callers_frame);
  /// Sets `Actor::recovery_if_any`.
  void (*attach)(Actor& actor);
  /// Bracket the time in which the calling thread runs fibers.
  void (*enter_thread)();
  void (*leave_thread)();
  /// Of the exception that actor code is handling. If that has no sound copy, a `std::logic_error` says why.
  std::unique_ptr<HeldException> (*hold_exception)();
};

}  // namespace recant::runtime

/// Its address is null in a plain program.
extern "C" [[gnu::weak]] const recant::runtime::RecoveryLibrary recant_recovery;

namespace recant::runtime {

inline bool is_instrumented() { return &recant_recovery != nullptr; }

}  // namespace recant::runtime

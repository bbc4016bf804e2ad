#pragma once

#include "protocol/mailbox.hpp"
#include "protocol/notification.hpp"
#include "protocol/tag.hpp"

namespace recant::protocol {

/// A saved state of the actor. The host derives from it.
struct Image {};

/// How to undo a step, other than a send, that the actor took while it was not final. The host derives from
/// it.
struct UndoRecord {};

/// Why the protocol rolls an isolated transaction back, to start again from its declaration.
enum class Restart : std::uint8_t {
  wounded,   ///< An older one needs one of its actors.
  stalled,   ///< It cannot move, and others wait for it. It must come back younger than they are.
  joins,     ///< It needs a message of another transaction, and becomes a savepoint in that.
  reopened,  ///< A rollback has undone its end, after it had let its actors go.
};

/// All that the protocol asks of the world, for one actor. No call may re-enter that actor's `Participant`.
class Host {
 public:
  virtual Mailbox& mailbox() = 0;
  virtual void notify(ActorId to, Notification notification) = 0;

  [[nodiscard]] virtual ActorId self() const = 0;
  /// True if the actor has ended, or waits and has seen all its mail.
  [[nodiscard]] virtual bool is_idle() const = 0;
  /// True if `other` sees the same cells as this actor.
  [[nodiscard]] virtual bool shares_node_with(ActorId other) const = 0;
  /// Makes `cell.is_final()` true. It may be so already.
  virtual void make_final(Cell& cell) = 0;

  virtual Image* save() = 0;
  /// Returns the actor to `image`, and disposes of it and of all later images. Null: the actor was spawned
  /// under `cause`, and is deleted.
  virtual void restore(Image* image, const Tag& cause) = 0;
  /// The next `restore` is to the open checkpoint `tag`, though the actor has not asked for that.
  virtual void will_restart(const Tag& tag, Restart why) = 0;
  virtual void discard(Image& image) = 0;
  virtual void discard(Message& message) = 0;

  /// Exactly one of these is called for each undo record. Records are confirmed oldest first, and undone
  /// newest first, after the mailbox has been restored.
  virtual void confirm(UndoRecord& undo_record) = 0;
  virtual void undo(UndoRecord& undo_record) = 0;

  // For tracing and diagnostics only.
  virtual void was_forced(const Tag& /*tag*/) {}
  virtual void was_released(const Tag& /*tag*/) {}
  virtual void was_put_back(Message& /*message*/, const Tag& /*cause*/) {}

 protected:
  ~Host() = default;
};

}  // namespace recant::protocol

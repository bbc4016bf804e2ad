// What RECANT_TRACE and RECANT_STATS record. The runtime tells an `Observer` what happens. That puts the
// calls of all threads in one order, and hands each as an `Event` to the sinks: the trace file and the
// statistics.
//
// Observing changes no schedule under a seed. With neither variable set, a node has no observer.
#pragma once

#include <any>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <recant/pid.hpp>
#include <recant/site.hpp>
#include <string_view>
#include <typeinfo>

namespace recant::trace {

/// Unique in a run, across nodes. A serial is never reused, not even after a rollback.
struct CheckpointId {
  Pid owner;
  std::uint64_t serial;
};

/// `from` is null for a message that process code sent.
struct MessageId {
  Pid from;
  std::uint64_t serial;
};

enum class NotificationKind : std::uint8_t { roll, done, commit, waiting, end, wound, probe };

/// Sees everything that happens on this node. The runtime calls it as process code, from any thread. The
/// calls for one actor come in order and never overlap, and a cause is reported before its effects.
class Observer {
 public:
  virtual ~Observer() = default;

  /// `parent` is null for the first actor.
  virtual void spawned(Pid parent, Pid child, std::string_view name, Site site) = 0;
  /// A rollback may revive the actor, so that it ends again. `error` is empty unless it failed.
  virtual void ended(Pid actor, std::string_view error) = 0;

  virtual void sent(MessageId message, Pid to, const std::type_info& type, Site site) = 0;
  /// A message that a rollback puts back is received again.
  virtual void received(Pid actor, MessageId message, const std::type_info& type, Site site) = 0;
  /// `actor` would take the message, but is held by the isolated transaction `holder`.
  virtual void kept_out(Pid actor, MessageId message, const std::type_info& type, CheckpointId holder) = 0;
  /// Whole lines, when the actor writes them. They appear only if this point becomes final.
  virtual void printed(Pid actor, std::string_view text) = 0;
  /// A durable write, likewise. `text` gives the name, the key and the value.
  virtual void changed(Pid actor, std::string_view text, Site site) = 0;
  /// A step on a socket. `text` says which.
  virtual void used_socket(Pid actor, std::string_view text, Site site) = 0;

  virtual void checked(CheckpointId checkpoint, int attempt, bool isolated, Site site) = 0;
  /// Comes just before the `received` that drew the actor in, or first of all if it was spawned under it.
  /// An isolated transaction may also draw an actor in at a roll, or before a `checked`.
  virtual void forced(Pid actor, CheckpointId checkpoint, Site site) = 0;
  /// The image of a checkpoint, or a page that was written after it. `history` counts the entries held.
  virtual void saved(Pid actor, std::size_t bytes, std::size_t history, Site site) = 0;
  /// `commit` was called. If it is delayed, a rollback may still reopen the checkpoint.
  virtual void committed(CheckpointId checkpoint, bool delayed, Site site) = 0;
  /// `actor`, which may be the owner, forgets a checkpoint because it is final.
  virtual void released(Pid actor, CheckpointId checkpoint) = 0;

  /// The owner starts a rollback. `reason` is the user's, or a std::string that tells of an exception, a
  /// failure or an injected rollback; it may be empty.
  virtual void rollback_called(CheckpointId checkpoint, const std::any& reason, Site site) = 0;
  /// Likewise, for an isolated transaction that must start again.
  virtual void restarted(CheckpointId checkpoint, const std::any& reason, Site site) = 0;
  /// `actor`, which may be the owner, undoes all that it did since it took or was forced into `checkpoint`.
  virtual void rolled(Pid actor, CheckpointId checkpoint) = 0;

  /// Between two actors, notifications are taken in the order in which they were sent.
  virtual void notified(Pid from, Pid to, NotificationKind notification, CheckpointId checkpoint) = 0;
  virtual void took_notification(Pid from, Pid to, NotificationKind notification,
                                 CheckpointId checkpoint) = 0;
};

/// Where a run takes place.
struct Setting {
  int node = 0;
  int nodes = 1;
  /// Time since the run began. Under RECANT_SEED it is virtual, and stands still within one scheduling step.
  std::function<std::chrono::nanoseconds()> clock;
  bool seeded = false;
};

/// The observer that RECANT_TRACE and RECANT_STATS ask for, or null. It lives for one call of `run`. Throws
/// std::invalid_argument with a message for the user if a variable has a bad value.
std::unique_ptr<Observer> observer_from_environment(const Setting& setting);

}  // namespace recant::trace

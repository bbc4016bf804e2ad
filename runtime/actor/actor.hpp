// One actor, and the node that it lives on: its states, its inbox and mailbox, its timer and its watchers.
//
// `Actor` is a slot of the node's `ActorTable`. All that actors exchange is an `Envelope`, which `Node::post`
// sends on its way. What cannot be undone is an `Effect`, and waits in the node's `Outbox`. The rooms above
// implement the interfaces `Scheduler`, `Recovery`, `Transport` and `Streams`.
//
// - One thread at a time works on an actor: the one that has claimed it (inbox.hpp).
// - A fiber suspends only in the runtime, never in the user's code (running.hpp).
// - The runtime's frames on a fiber are part of the actor's images. So no frame may own process memory across
//   a suspension: a rollback would leak it, or free it twice.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <recant/detail/runtime.hpp>
#include <recant/detail/ticket.hpp>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "actor/envelope.hpp"
#include "actor/inbox.hpp"
#include "actor/recovery.hpp"
#include "actor/states.hpp"
#include "actor/timers.hpp"
#include "base/base.hpp"
#include "fiber/fiber.hpp"
#include "protocol/mailbox.hpp"

namespace recant::runtime {

class Node;
struct Actor;
struct ServiceState;

/// An actor's side of the standard streams. It lies in the actor's own memory, so a rollback restores it.
class Streams {
 public:
  /// The actor has ended: submits its unfinished lines, and destroys this object. Called as actor code.
  virtual void close(Actor& actor) = 0;
  /// Called as process code.
  virtual std::shared_ptr<const Formats> formats(Actor& actor) const = 0;

 protected:
  ~Streams() = default;
};

/// What an optional library keeps for an actor, in process memory. It goes when the actor's end is final.
struct Attachment {
  virtual ~Attachment() = default;
  virtual void restart() {}  ///< The actor has failed, and `supervise` starts it again.
  std::unique_ptr<Attachment> next;
};

/// Why an actor's fiber is suspended.
struct Wait {
  enum class Kind : std::uint8_t {
    nothing,    ///< It can go on.
    preempted,  ///< Likewise, but it is in a monitor hook, where no exception can be thrown.
    mail,
    sleep,
    finality,
    pause,    ///< For some of its delayed commits to become final.
    dropped,  ///< The run ended while it was blocked in a system call. Only a rollback can make it go on.
    ended,
    undone,  ///< Its spawn was rolled back.
  };

  Kind kind = Kind::nothing;
  bool is_stoppable = false;  ///< See `block_unless_stopped`.
  Site site;
  const char* what = nullptr;  ///< Not null if it waits for something outside the run: "for a connection".
  std::span<const detail::Pattern> patterns;  ///< On the actor's stack.
  Pid asked;                                  ///< Not null if it waits for that actor's answer.
};

/// What an actor asks of its worker when it suspends.
enum class Suspension : std::uint8_t {
  waits,            ///< Take my envelopes, and go on with me if I can move.
  gives_way,        ///< First run the actors that were woken lately.
  yields,           ///< My time slice is over.
  resumes_at_once,  ///< Only run my task.
};

struct SuspensionRequest {
  Suspension why = Suspension::waits;
  void (*task)(void* context) = nullptr;
  void* context = nullptr;
};

/// What a rollback restores, besides the fiber and the heap.
struct ActorState {
  Wait wait;
  void (*release_names)(Actor& actor) = nullptr;  ///< Of durable state, if it has taken any. For its end.
  std::uint64_t tenure = 0;  ///< Tells those names from any that it took before a restart.
  Streams* streams = nullptr;
  ServiceState* service = nullptr;  ///< In the actor's own memory too.
  detail::Ticket owed;              ///< The request that it took last, unless it has answered that.
  int stops = 0;  ///< How often `Stop` has been thrown in it. Not zero: it is unwinding to its end.
  unsigned locks_taken = 0;  ///< Unlike `Actor::locks_held`, also those that it need not answer for.
};

/// What the rooms below recovery need to know of an actor's history.
struct HistorySummary {
  bool is_final = true;
  bool is_blocked = false;   ///< It awaits the answers to a roll.
  bool may_be_held = false;  ///< By an isolated transaction.
  bool has_news = false;     ///< It owes `waiting` notifications.
  bool is_overlapped =
      false;  ///< It has so much unresolved work that it should not begin another checkpoint.
};

struct Watches {
  struct Watcher {
    Pid who;
    std::uint32_t watch;

    auto operator<=>(const Watcher&) const = default;
  };

  static constexpr std::size_t fewest_to_sweep = 64;

  std::set<Watcher> watchers;
  std::size_t departed = 0;  ///< Watchers that are gone. They still count as having watched.
  std::size_t sweep_at = fewest_to_sweep;
  std::vector<std::uint32_t> undone;  ///< Own watches that were rolled back, whose `Down` may be under way.
};

/// A slot of the actor table, and its present tenant. Apart from the inbox, only the thread that has claimed
/// the actor touches it.
struct alignas(64) Actor {
  /// After so many messages in one step the next monitor hook lets the receivers catch up, while these are
  /// still in the cache.
  static constexpr std::uint32_t burst = 512;

  Inbox inbox;
  std::atomic<void*> last_worker =
      nullptr;  ///< Only a hint, which senders read. Null if it has long been idle.
  std::atomic<const void*> thread = nullptr;  ///< Stands for the one that is running its fiber.
  Node* node = nullptr;
  Pid pid;  ///< The last tenant's, while the slot is vacant.

  FiberCode code;
  Checked<Life> life;
  Checked<Alarm> alarm;
  Checked<Reminder> reminder;
  Resumption resumption = Resumption::where_it_suspended;
  HistorySummary history;
  bool keeps_thread = false;    ///< It has given way in a `send`, where a plain program expects no move.
  bool has_lent_stack = false;  ///< To process code or a thread, which may have handed it to the kernel.
  std::uint32_t sends_in_step = 0;

  protocol::Mailbox mailbox;
  Owned<Message> in_hand;    ///< The message taken last, unless the history has it.
  std::uint64_t serial = 0;  ///< Numbers messages, checkpoints, watches and timers. Never rolled back.
  std::unique_ptr<Recovery> recovery_if_any;
  Timer timer;  ///< While the alarm is pending.

  SuspensionRequest request;
  ActorState state;
  Fiber fiber;

  Owned<Start> start;  ///< Until the actor has copied its function in.
  const char* name = nullptr;
  Site spawned_at;
  std::shared_ptr<const Formats> inherited_formats;
  Site library_call;        ///< Its last line that called compiled code. Empty if the user allows that line.
  unsigned locks_held = 0;  ///< Of the process's.
  /// Of the last tenant that is gone. Anyone may read it.
  std::atomic<std::uint32_t> retired_generation = 0;
  std::string error;  ///< Not empty if it has failed.
  std::unique_ptr<Watches> watches;
  std::unique_ptr<Attachment> attachments;
  std::vector<Owned<Envelope>> early;  ///< Came by way of a third node, ahead of their receiver's `Start`.

  [[nodiscard]] bool is_vacant() const { return life == Life::vacant; }
  [[nodiscard]] bool must_stop() const { return life == Life::cancelled; }
  [[nodiscard]] bool in_actor_code() const { return code != Code::process; }
  [[nodiscard]] bool has_timed_out() const { return alarm == Alarm::rung; }
  [[nodiscard]] bool was_restored() const { return resumption == Resumption::at_a_checkpoint; }
  [[nodiscard]] bool is_final() const { return history.is_final; }
  [[nodiscard]] bool is_unwinding() const { return state.stops > 0; }
  [[nodiscard]] bool has_ended() const {
    return state.wait.kind == Wait::Kind::ended || state.wait.kind == Wait::Kind::undone;
  }

  /// Of its standard streams. Null if they are those of the process. Called as process code.
  std::shared_ptr<const Formats> formats() {
    return state.streams != nullptr ? state.streams->formats(*this) : inherited_formats;
  }

  /// Only in an instrumented program.
  Recovery& recovery() {
    RECANT_ASSERT(is_instrumented());
    if (!recovery_if_any) [[unlikely]]
      recant_recovery.attach(*this);
    return *recovery_if_any;
  }
};

/// The actor whose fiber this thread is running, if any. Never inlined: see running.cpp.
Actor* running_actor() noexcept;

ThreadCode thread_code() noexcept;
ThreadCode exchange_thread_code(ThreadCode code) noexcept;

/// Sets the `ThreadCode` for its scope, which must not suspend.
class ThreadCodeScope {
 public:
  explicit ThreadCodeScope(ThreadCode code) : before_(exchange_thread_code(code)) {}
  ThreadCodeScope(const ThreadCodeScope&) = delete;
  ThreadCodeScope& operator=(const ThreadCodeScope&) = delete;
  ~ThreadCodeScope() { exchange_thread_code(before_); }

 private:
  ThreadCode before_;
};

/// Makes its scope the runtime's own process code: what is allocated there belongs to no actor, hooks do
/// nothing, and system calls go straight to the kernel.
class ProcessCode {
 public:
  [[gnu::always_inline]] explicit ProcessCode(Actor* actor = running_actor())
      : actor_(actor != nullptr && actor->in_actor_code() ? actor : nullptr),
        is_off_fiber_(actor == nullptr) {
    if (actor_ != nullptr) [[likely]] {
      afterwards_ = actor_->code.get();
      actor_->code.move_to(Code::process);
    } else if (is_off_fiber_) {
      thread_before_ = exchange_thread_code(ThreadCode::runtime);
    }
  }
  ProcessCode(const ProcessCode&) = delete;
  ProcessCode& operator=(const ProcessCode&) = delete;
  [[gnu::always_inline]] ~ProcessCode() {
    if (actor_ != nullptr) [[likely]] {
      actor_->code.move_to(afterwards_);
    } else if (is_off_fiber_) {
      exchange_thread_code(thread_before_);
    }
  }

  /// Chooses the code that follows the scope, in place of that which came before it.
  void return_to(Code code) { afterwards_ = code; }

  /// The actor whose code was running when the scope began, if any.
  [[nodiscard]] Actor* caller() const { return actor_; }

 private:
  Actor* actor_;
  bool is_off_fiber_;
  Code afterwards_ = Code::actor;
  ThreadCode thread_before_ = ThreadCode::program;
};

/// The same for the program's process code, which must not suspend.
struct ProgramCode {
  ProcessCode process;
  ThreadCodeScope program{ThreadCode::program};
};

/// The opposite, inside such a scope.
class ActorCode {
 public:
  explicit ActorCode(Actor& actor, Code code = Code::actor) : actor_(actor) { actor_.code.move_to(code); }
  ActorCode(const ActorCode&) = delete;
  ActorCode& operator=(const ActorCode&) = delete;
  ~ActorCode() { actor_.code.move_to(Code::process); }

 private:
  Actor& actor_;
};

}  // namespace recant::runtime

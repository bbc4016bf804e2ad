// Joins the protocol and the images to a real actor: `check`, `commit`, `rollback` and `Transaction`.
//
// `ActorRecovery` is both the actor's `Recovery` and the `Host` of its `Participant`. Only a `RollbackCause`
// crosses a rollback; an exception does so as a `CarriedException`.
//
// - Images are saved and restored on the worker's stack, while the fiber is suspended.
// - `Actor::history` is brought up to date after each call of the `Participant`.
// - A final actor has no image.
#pragma once

#include <any>
#include <memory>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "actor/actor.hpp"
#include "calls/carried_exception.hpp"
#include "protocol/protocol.hpp"
#include "recovery/alarms.hpp"
#include "recovery/claims.hpp"
#include "recovery/for_services.hpp"
#include "recovery/memory.hpp"
#include "recovery/overlap.hpp"
#include "trace/trace.hpp"

namespace recant::runtime {

/// The only thing that survives a rollback: why the owner called it. It is in process memory.
struct RollbackCause {
  struct Failure {
    std::string error;
  };
  struct Injected {};
  struct Overdue {};
  struct Stopped {};
  std::variant<std::any, CarriedException, Failure, Injected, Overdue, Stopped, protocol::Restart> cause;

  /// For the trace.
  [[nodiscard]] std::any reason() const;
};

/// What a `Transaction` asks of its checkpoint, beyond what `check` does.
struct Terms {
  protocol::Age age;
  Instant deadline = never;
  bool is_transaction = false;
};

/// Joins the protocol to one real actor: its fiber, its heap and its node.
class ActorRecovery final : public RecoveryForServices, private protocol::Host {
 public:
  explicit ActorRecovery(Actor& actor) : actor_(actor) {}

  static ActorRecovery& of(Actor& actor) { return static_cast<ActorRecovery&>(actor.recovery()); }

  ActorMemory& memory() { return memory_; }
  image::Heap& heap() { return memory_.heap(); }

  // Called on the fiber, as process code.

  /// Takes a checkpoint and returns true. Returns again, false, after a rollback to it; then `rollback_cause`
  /// says why.
  bool check(std::uint64_t serial, Site site, int attempt, const Terms& terms);
  /// Follows `Restart::wounded`.
  void back_off(const Terms& terms, Site site);
  /// Follows `Restart::joins`. A rollback may make it return again.
  void join();
  /// Follows `check`, if the transaction has stalled before.
  void claim_unreached(std::uint64_t serial, protocol::Age age, Site site);
  [[nodiscard]] std::optional<std::size_t> find_open(std::uint64_t serial) const {
    return participant_.find_open({actor_.pid.bits(), serial});
  }
  /// `index` comes from `find_open`.
  void commit(std::size_t index, Site site);
  [[nodiscard]] bool is_isolated(std::size_t index) const {
    return participant_.history().checkpoints()[index].tag->is_isolated();
  }
  [[nodiscard]] std::optional<Site> open_checkpoint_after(std::size_t index) const;
  /// May sleep, and then the index is no longer good.
  void let_savepoints_close(std::size_t index, Site site);
  [[nodiscard]] bool has_deadlines() const { return !deadlines_.empty(); }
  [[nodiscard]] bool is_overdue(std::uint64_t serial) const;
  /// Set `rollback_cause` first.
  [[noreturn]] void roll_back(std::size_t index, Site site);
  std::unique_ptr<RollbackCause>& rollback_cause() { return rollback_cause_; }

  const protocol::TagSet& record_send(Pid to) override { return participant_.send(to.bits()); }
  void record(std::unique_ptr<UndoRecord> undo_record) override;
  const protocol::TagSet& tags() override;
  Message* receive(protocol::Mailbox::Place place) override;
  void look_again() override { participant_.look_again(*this); }
  bool admits(protocol::Mailbox::Place place) override;
  void wait_for_holder(Site site) override;
  [[noreturn]] void roll_back_failed(std::string_view error) override;
  [[noreturn]] void roll_back_stopped() override;
  void open_heap() override { memory_.open(); }
  [[nodiscard]] bool is_in_heap(const void* address) const override {
    return memory_.heap().contains(address);
  }
  void call_outside(void (*body)(void*), void* context) override;

  void start(const protocol::TagSet& tags) override;
  void take(Pid from, const protocol::Notification& notification) override;
  void take_alarm(std::uint64_t serial) override;
  void take_claim(Owned<Message> claim) override;
  void take_claimed(std::uint64_t serial) override;
  void conclude() override;
  void tell() override;
  void abandon(bool keep) override;
  void retire() override;
  [[nodiscard]] std::optional<Site> open_checkpoint(std::optional<std::uint64_t> serial) const override;
  [[nodiscard]] std::optional<protocol::CheckpointId> holder() const override;
  [[nodiscard]] std::size_t kept_out() const override { return participant_.door().conflicts.size(); }
  void for_each_forced(const std::function<void(protocol::CheckpointId)>& visit) const override;

  [[nodiscard]] std::vector<OpenCheckpoint> open_checkpoints(Peeker& peeker) const override;
  [[nodiscard]] bool has_running_threads() const override;
  [[nodiscard]] std::optional<OpenTransaction> innermost_transaction() const override;
  void await_unfinished_work(std::uint64_t serial, Site site) override;
  [[noreturn]] void abort(OpenTransaction transaction, std::exception_ptr& error) override;
  void collect_garbage() override;

  /// Called in a signal handler. Returns true if the write hit a tracked page, and can now be retried.
  bool allow_write(void* address);

 private:
  struct SavedActor : protocol::Image, ActorMemory::Saved {
    Fiber::State fiber;
    ActorState state;  ///< Its `wait.site` is where the checkpoint was taken.
    // Only for an own checkpoint.
    bool is_transaction = false;
    std::chrono::nanoseconds taken{};
  };

  void pause_while_overlapped(Site site);
  void add_checkpoint(std::uint64_t serial, int attempt, const Terms& terms);
  [[noreturn]] void roll_back_oldest();
  void update_summary();
  void update_deadlines();
  [[nodiscard]] Site site_of(std::size_t index) const;
  [[nodiscard]] trace::Observer* observer() const;

  // In for_services.cpp.
  void collect_last_garbage();

  // In claims.cpp.
  void note_missed(const protocol::Tag& probed);
  void note_unreached(const protocol::Cell& stalled, const protocol::Probe& probe);

  // In holding.cpp.
  [[nodiscard]] detail::Duration patience_with(protocol::Age age) const;
  [[nodiscard]] bool is_expected(const Message& message) const;
  void observe_conflict(const Message& message, std::uint64_t number);
  void await_stall(const protocol::Conflict& conflict, Site site);
  void end_sleep();
  void lose_patience();
  void forget_patience();
  [[nodiscard]] bool is_idle() const override;
  void will_restart(const protocol::Tag& tag, protocol::Restart why) override;

  // The rest of the protocol's host, in host.cpp.
  [[nodiscard]] protocol::ActorId self() const override { return actor_.pid.bits(); }
  protocol::Mailbox& mailbox() override { return actor_.mailbox; }
  void notify(protocol::ActorId to, protocol::Notification notification) override;
  [[nodiscard]] bool shares_node_with(protocol::ActorId other) const override;
  void make_final(protocol::Cell& cell) override;
  protocol::Image* save() override;
  void restore(protocol::Image* image, const protocol::Tag& cause) override;
  void discard(protocol::Image& image) override;
  void discard(protocol::Message& message) override;
  void confirm(protocol::UndoRecord& undo_record) override;
  void undo(protocol::UndoRecord& undo_record) override;
  void was_forced(const protocol::Tag& tag) override;
  void was_released(const protocol::Tag& tag) override;
  void was_put_back(protocol::Message& message, const protocol::Tag& cause) override;
  void discard_images_after(const SavedActor* kept);

  Actor& actor_;
  protocol::Participant participant_;
  ActorMemory memory_{actor_};
  std::unique_ptr<SavedActor> spare_image_;
  std::unique_ptr<RollbackCause> rollback_cause_;
  std::unique_ptr<RollbackCause> next_cause_;  ///< Of a restore that the actor has not asked for.
  Overlap overlap_;
  std::vector<Deadline> deadlines_;
  Patience patience_;
  Claims claims_;
  bool has_notified_ = false;  ///< Since the present `commit` began.
  bool has_heard_ = false;     ///< A notification, since the present pause began.
  bool awaits_news_ = false;   ///< The next notification ends its sleep.
  bool has_garbage_ = false;

  // For the trace.
  Pid notifier_;  ///< Of the latest notification.
  protocol::CheckpointId observed_holder_;
  std::set<std::uint64_t> observed_conflicts_;
};

/// The two halves of `RecoveryLibrary`.
void prepare_recovery();
void attach_recovery(Actor& actor);

}  // namespace recant::runtime

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "protocol/conflict.hpp"
#include "protocol/history.hpp"
#include "protocol/host.hpp"

namespace recant::protocol {

/// A roll that this actor has passed on, and whose answers it awaits.
struct Wave {
  std::uint64_t id;
  std::size_t missing;
  ActorId requester;  ///< Nobody, if this actor began the rollback.
  std::uint64_t requesters_wave;
};

/// One actor's side of the rollback protocol: a deterministic state machine that touches only its own record,
/// the cells of its tags, and its `Host`. The rules are in docs/protocol.md.
class Participant {
 public:
  // What the actor does. It does none of this while it is blocked.

  /// The first step of an actor that was spawned with `tags`.
  void start(const TagSet& tags, Host& host);
  /// `tag` is new, and names this actor as its owner.
  void check(Tag tag, Host& host);
  /// Records a send or a spawn, and returns the tags that it carries.
  const TagSet& send(ActorId to);
  /// The checkpoints that whatever the actor does now depends on.
  const TagSet& tags() { return history_.tags(); }
  /// True if receiving `message` needs `Host::save`. Once false, it stays false.
  [[nodiscard]] bool is_drawn_in_by(const Message& message) const;
  /// Takes a message from the mailbox. If the actor is final afterwards the caller owns it; else the history.
  Message& receive(Mailbox::Place place, Host& host);
  void record(UndoRecord& undo_record) {
    RECANT_ASSERT(!is_final());
    history_.record(undo_record);
  }
  /// `index` comes from `find_open`.
  void commit(std::size_t index, Host& host);
  /// A deadline calls this too, at any time.
  void rollback(std::size_t index, Host& host);

  // What a receive does besides, while `may_be_held`. See isolation.cpp.

  /// Starts the search of the mailbox afresh.
  void look_again(Host& host);
  /// Asked for each message that the receive would take, oldest first, until the answer is true.
  /// `is_expected`: it answers a step that the actor took while held, and would be undone with that.
  bool admits(const Arrival& arrival, ActorId sender, bool is_expected);
  /// The receive has found nothing. This may restart the actor's own transaction.
  void wait(Host& host);
  /// The conflict that a `probe` could end, if any.
  [[nodiscard]] const Conflict* conflict_to_probe() const;
  /// Finds out whether the holder is stalled. It may be put off, but is due again as long as there is a
  /// `conflict_to_probe`.
  void probe(Host& host);
  /// Follows `Restart::joins`, before the new `check`. It may need `Host::save`.
  void join(Host& host);

  // What happens to the actor at any time: waiting, busy, blocked or ended.

  void take(ActorId from, const Notification& notification, Host& host);
  /// Releases the delayed commits that have become final. Call it after any number of `take`s.
  void conclude(Host& host);
  /// Sends `waiting`. It is needed only to resolve cycles, so it may be put off, but not for ever.
  void tell(Host& host);

  /// For the end of a run, when no notification will be taken any more. Undoes whatever is not known to be
  /// final; or, with `keep`, treats it as final.
  void abandon(bool keep, Host& host);

  [[nodiscard]] bool is_final() const { return history_.empty(); }
  [[nodiscard]] bool is_blocked() const { return !waves_.empty(); }
  [[nodiscard]] bool may_be_held() const { return history_.has_isolated(); }
  /// The outermost isolated transaction that the actor is in, or null.
  [[nodiscard]] const Checkpoint* holder() const;
  /// True if an actor has answered that transaction from a state that somebody else can still roll back.
  [[nodiscard]] bool rests_on_unfinished_work(std::size_t index) const;
  [[nodiscard]] bool has_news() const { return has_news_; }
  [[nodiscard]] std::size_t delayed_commits() const { return delayed_; }
  /// The place in the history of an own checkpoint that is neither committed nor undone.
  [[nodiscard]] std::optional<std::size_t> find_open(CheckpointId id) const {
    const auto index = history_.find(id);
    if (!index || !history_.checkpoints()[*index].is_open()) return std::nullopt;
    return *index;  // NOLINT(bugprone-optional-value-conversion): GCC copies a whole optional slowly
  }
  [[nodiscard]] std::optional<std::size_t> oldest_open() const;

  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] const std::vector<Wave>& waves() const { return waves_; }
  [[nodiscard]] const Door& door() const { return door_; }

 private:
  void force(const TagSet& tags, std::uint64_t passed_over, bool has_image, Host& host);
  void roll(const Tag& tag, ActorId requester, std::uint64_t requesters_wave, const TagSet& kept, Host& host);
  void take_answer(const Notification& done, Host& host);
  void release(std::size_t index, ActorId informer, Host& host);
  bool collect_waits(std::size_t index, std::vector<Tag>& waits) const;
  bool becomes_final(std::size_t index, Host& host);

  TagSet rewind_held(std::size_t index, bool is_first, const TagSet& kept, Host& host);
  void restart(std::size_t index, Restart why, Host& host);
  void restart_reopened(Host& host);
  void restart_to_join(const Conflict& conflict, Host& host);
  void pass_end_on(const Tag& tag, Host& host);
  void take_probe(const Notification& notification, Host& host);
  bool visit(const Tag& tag, Probe& probe, Host& host);
  void end_stall(const Tag& tag, Host& host);

  History history_;
  std::vector<Wave> waves_;
  std::uint64_t waves_begun_ = 0;
  std::size_t delayed_ = 0;          ///< The checkpoints in the history that are `committed`.
  bool has_news_ = false;            ///< True if `tell` may have something to send.
  std::vector<ActorId> dependents_;  ///< Scratch space.
  Door door_;
};

}  // namespace recant::protocol

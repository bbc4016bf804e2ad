// The runtime's side of isolation. The protocol decides what a held actor may take, and who gives way; this
// file decides only when to ask.
#include <algorithm>

#include "actor/running.hpp"
#include "recovery/recovery.hpp"
#include "trace/observed.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;
using Remedy = protocol::Conflict::Remedy;

constexpr detail::Duration longest_interval = 32ms;
/// How long an actor waits before it trades a part of isolation for progress, if it cannot tell that it must.
constexpr detail::Duration last_resort = 1s;

detail::Duration least_patience(const Node& node) { return node.count() > 1 ? 4ms : 500us; }

bool is_same_line(Site a, Site b) { return a.file == b.file && a.line == b.line; }

std::string explain(protocol::Restart why, Pid notifier) {
  switch (why) {
    case protocol::Restart::wounded:
      return "gives way to an older transaction, which needs actor " + detail::spell(notifier);
    case protocol::Restart::stalled:
      return "gives way: it cannot move, and others wait for it";
    case protocol::Restart::joins:
      return "starts again inside the transaction whose message it needs";
    case protocol::Restart::reopened:
      return "starts again: its commit was reopened";
  }
  RECANT_UNREACHABLE();
}

}  // namespace

/// A transaction that waits for a slow outsider looks stalled, and needs more patience to get through. One
/// that is in a deadlock needs none. The factors 1, 2, 1, 4, 1, 2, 1, 8 and so on serve both.
detail::Duration ActorRecovery::patience_with(protocol::Age age) const {
  return least_patience(*actor_.node) * ((age.stalls + 1) & ~age.stalls);
}

std::optional<protocol::CheckpointId> ActorRecovery::holder() const {
  const protocol::Checkpoint* const checkpoint = participant_.holder();
  return checkpoint != nullptr ? std::optional(checkpoint->tag->id) : std::nullopt;
}

bool ActorRecovery::is_expected(const Message& message) const {
  const protocol::Checkpoint* const holder = message.watch != 0 ? participant_.holder() : nullptr;
  return holder != nullptr &&
         std::ranges::any_of(participant_.history().undo_records(), [&](const auto& step) {
           return step.epoch >= holder->epoch && static_cast<const UndoRecord*>(step.what)->expects(message);
         });
}

bool ActorRecovery::admits(protocol::Mailbox::Place place) {
  const auto& message = static_cast<const Message&>(place.message());
  bool admitted = false;
  or_exit([&] {
    admitted = participant_.admits(place.arrival(), message.from.bits(), is_expected(message));
    if (!admitted && observer() != nullptr) observe_conflict(message, place.arrival().number);
  });
  return admitted;
}

/// A message is kept out at each receive, but counts once for each holder.
void ActorRecovery::observe_conflict(const Message& message, std::uint64_t number) {
  const protocol::Conflict& conflict = participant_.door().conflicts.back();
  if (conflict.number != number || conflict.remedy == Remedy::join_now) return;
  if (std::exchange(observed_holder_, conflict.holder) != conflict.holder) observed_conflicts_.clear();
  if (!observed_conflicts_.insert(number).second) return;
  observer()->kept_out(actor_.pid, {message.from, message.serial}, *message.type->info,
                       observed(conflict.holder));
}

void ActorRecovery::wait_for_holder(Site site) {
  if (participant_.door().conflicts.empty()) return;
  while_suspended(actor_, Suspension::resumes_at_once, [this, site] {
    participant_.wait(*this);
    participant_.conclude(*this);
    update_summary();
    if (const protocol::Conflict* const conflict = participant_.conflict_to_probe())
      await_stall(*conflict, site);
  });
}

void ActorRecovery::await_stall(const protocol::Conflict& conflict, Site site) {
  const auto index = participant_.history().find(conflict.holder);
  RECANT_ASSERT(index);
  const protocol::Checkpoint& holder = participant_.history().checkpoints()[*index];
  // Back at the receive that drew it in, the actor most likely owes the transaction nothing.
  const bool is_last_resort = conflict.remedy == Remedy::let_in && conflict.rival.owner == protocol::nobody &&
                              holder.image != nullptr && is_same_line(site, site_of(*index));
  if (patience_.holder != conflict.holder || patience_.is_last_resort != is_last_resort) {
    patience_.holder = conflict.holder;
    patience_.is_last_resort = is_last_resort;
    patience_.interval = least_patience(*actor_.node);
    // Two transactions that need each other's messages must not both join.
    const bool defers = conflict.remedy == Remedy::join && conflict.holder < conflict.rival;
    const detail::Duration patience = patience_with(holder.tag->age) * (defers ? 4 : 1);
    patience_.due = deadline_after(actor_, patience + (is_last_resort ? last_resort : 0s));
    patience_.is_long = is_last_resort || patience > patience_.interval;
  }
  if (patience_.timer.deadline() > patience_.due) patience_.timer.set(actor_, patience_.due);
}

void ActorRecovery::lose_patience() {
  const protocol::Conflict* const conflict = participant_.conflict_to_probe();
  if (conflict == nullptr || conflict->holder != patience_.holder) return;  // The next wait sets the timer.
  if (patience_.due <= actor_.node->scheduler().now()) {
    participant_.probe(*this);
    patience_.interval = std::min(2 * patience_.interval, longest_interval);
    patience_.due = deadline_after(actor_, patience_.interval);
    patience_.is_long = true;
  }
  patience_.timer.set(actor_, patience_.due);
}

/// A pending timer would keep the run from ending.
[[gnu::noinline]] void ActorRecovery::forget_patience() {
  patience_.timer.cancel(actor_);
  patience_ = {};
}

/// Among nodes, a transaction that came straight back would mostly be wounded again. Waiting for as long as
/// it has lived suits any network, and doubles with each wound.
void ActorRecovery::back_off(const Terms& terms, Site site) {
  if (actor_.node->count() == 1) return;
  const detail::Duration lived = actor_.node->scheduler().now() - Instant(terms.age.born);
  const Instant end = deadline_after(actor_, std::min(lived, longest_interval));
  block(actor_, Wait::Kind::sleep, site, std::min(end, terms.deadline));
  cancel_timer(actor_);
}

void ActorRecovery::join() {
  while_suspended(actor_, Suspension::resumes_at_once, [this] {
    participant_.join(*this);
    update_summary();
  });
}

/// A savepoint in another actor may be rolled back after it has answered. If the transaction had ended by
/// then, it started again, and would meet the same fate for ever unless it waited longer each time.
void ActorRecovery::let_savepoints_close(std::size_t index, Site site) {
  const protocol::Cell& cell = *participant_.history().checkpoints()[index].tag;
  if (cell.age.reopenings == 0) return;
  constexpr std::uint32_t most_doublings = 24;
  const Instant end =
      deadline_after(actor_, 1ms * (std::int64_t{1} << std::min(cell.age.reopenings - 1, most_doublings)));
  while (participant_.history().checkpoints().back().tag.get() != &cell &&
         actor_.node->scheduler().now() < end) {
    block(actor_, Wait::Kind::sleep, site, deadline_after(actor_, 1ms));
    cancel_timer(actor_);
  }
}

/// A commit is undone with the work that it rests on, but an exception is not. So the transaction waits for
/// that work, and goes back if it is rolled back. Its owner may be waiting for this actor, though: so the
/// wait is a pause, which ends when nobody else can move.
void ActorRecovery::await_unfinished_work(std::uint64_t serial, Site site) {
  const auto must_wait = [&] {
    const auto index = find_open(serial);
    return index && participant_.holder() == &participant_.history().checkpoints()[*index] &&
           participant_.rests_on_unfinished_work(*index);
  };
  if (!must_wait()) return;
  const Instant end = deadline_after(actor_, last_resort);
  do {
    awaits_news_ = true;
    set_timer(actor_, end, true);
    block(actor_, Wait::Kind::sleep, site, end);
    cancel_timer(actor_);
  } while (!std::exchange(awaits_news_, false) && must_wait());
}

void ActorRecovery::end_sleep() {
  cancel_timer(actor_);
  actor_.alarm.move_to(Alarm::rung);
}

std::optional<Site> ActorRecovery::open_checkpoint_after(std::size_t index) const {
  const auto checkpoints = participant_.history().checkpoints();
  while (++index < checkpoints.size()) {
    if (checkpoints[index].is_open()) return site_of(index);
  }
  return std::nullopt;
}

bool ActorRecovery::is_idle() const {
  switch (actor_.state.wait.kind) {
    case Wait::Kind::mail:
      return !actor_.mailbox.has_unseen();  // Even with a time-out: it may be one of many.
    case Wait::Kind::sleep:
      return actor_.alarm == Alarm::unset || awaits_news_;
    case Wait::Kind::finality:
      return !actor_.is_final();
    default:
      return actor_.has_ended();
  }
}

void ActorRecovery::will_restart(const protocol::Tag& tag, protocol::Restart why) {
  next_cause_ = std::make_unique<RollbackCause>(RollbackCause{why});
  if (observer() == nullptr) return;
  const auto index = participant_.history().find(tag->id);
  RECANT_ASSERT(index);
  observer()->restarted(observed(tag), explain(why, notifier_), site_of(*index));
}

}  // namespace recant::runtime

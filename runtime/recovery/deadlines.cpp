// The deadline of a `Transaction` rolls it back, wherever its actor is.
#include <algorithm>

#include "recovery/recovery.hpp"
#include "trace/observed.hpp"

namespace recant::runtime {

[[gnu::noinline]] void ActorRecovery::update_deadlines() {
  std::erase_if(deadlines_, [&](Deadline& deadline) {
    const auto index = participant_.history().find({actor_.pid.bits(), deadline.checkpoint});
    if (!index || !participant_.history().checkpoints()[*index].is_open()) {
      deadline.timer.cancel(actor_);
    } else if (!deadline.timer.is_pending()) {
      deadline.timer.set(actor_, deadline.time);
    }
    return !index;
  });
}

bool ActorRecovery::is_overdue(std::uint64_t serial) const {
  const auto deadline = std::ranges::find(deadlines_, serial, &Deadline::checkpoint);
  return deadline != deadlines_.end() && deadline->time <= actor_.node->scheduler().now();
}

void ActorRecovery::take_alarm(std::uint64_t serial) {
  if (patience_.timer.take_alarm(serial)) return lose_patience();
  const auto deadline =
      std::ranges::find_if(deadlines_, [&](Deadline& any) { return any.timer.take_alarm(serial); });
  if (deadline == deadlines_.end()) return;
  const auto index = find_open(deadline->checkpoint);
  RECANT_ASSERT(index);
  next_cause_ = std::make_unique<RollbackCause>(RollbackCause{RollbackCause::Overdue()});
  if (observer() != nullptr) {
    observer()->rollback_called(observed(participant_.history().checkpoints()[*index].tag),
                                next_cause_->reason(), site_of(*index));
  }
  participant_.rollback(*index, *this);
  update_summary();
}

}  // namespace recant::runtime

#include "isolation_oracle.hpp"

#include <algorithm>

namespace explorer {
namespace {

template <class Predicate>
Set attempts_where(const Scene& scene, Predicate holds) {
  Set found = 0;
  for (const Diary* diary : scene.diaries) {
    if (diary == nullptr) continue;
    for (const Diary::Attempt& attempt : diary->attempts) found |= holds(attempt) ? attempt.checkpoint : 0;
  }
  return found;
}

/// The transactions that began after one of `outer`.
Set begun_after(const Scene& scene, Set outer) {
  return attempts_where(scene,
                        [&](const Diary::Attempt& attempt) { return (attempt.past_at_check & outer) != 0; });
}

/// The transactions that have read from `actor` in a savepoint that is undone. The rollback of a plain
/// checkpoint may take back anything, so after one this says nothing.
Set readers_of(const Scene& scene, std::size_t actor) {
  const Set undone_apart = scene.rolled_back & (~scene.isolated | scene.savepoints);
  Set readers = 0;
  for (const Diary* diary : scene.diaries) {
    if (diary == nullptr) continue;
    for (const Diary::Glimpse& glimpse : diary->glimpses) {
      const bool stands =
          (glimpse.within & scene.rolled_back) == 0 && (undone_apart & ~glimpse.savepoint) == 0;
      if (glimpse.actor == actor && stands) readers |= glimpse.within;
    }
  }
  return readers & ~scene.savepoints;
}

/// Undoing the transaction would leave the receiver where it does not take the message, or nowhere.
bool is_needed_inside(const Receipt& receipt, Set transactions) {
  return receipt.was_skipped || (receipt.born_within & transactions) != 0;
}

}  // namespace

Set Scene::open() const {
  return attempts_where(
      *this, [](const Diary::Attempt& attempt) { return attempt.isolated && !attempt.past_at_commit; });
}

void judge_receipt(const Scene& scene, const Receipt& receipt, bool is_tame) {
  const Diary& receiver = *scene.diaries[receipt.mail.to];
  const Set open = scene.open();
  const Set mine = receiver.past & open;
  const Set theirs = receipt.past & open;
  require((readers_of(scene, receipt.mail.to) & open & ~receiver.past & ~receipt.past) == 0,
          "isolation: an actor that a savepoint has read serves an outsider before the transaction ends");

  // A savepoint is not isolated from the rest of the transaction in which it began.
  const Set related = scene.savepoints & begun_after(scene, receipt.past & scene.isolated);
  if ((mine & ~related) == 0 || (mine & theirs) != 0) return;
  require(theirs == 0, "isolation: an actor in one transaction takes a message of another");
  const bool is_owner = std::ranges::any_of(receiver.attempts, [&](const Diary::Attempt& attempt) {
    return (attempt.checkpoint & open) != 0 && (attempt.past_at_check & open) == 0;
  });
  require(is_owner || (!is_tame && is_needed_inside(receipt, mine)),
          "isolation: an actor in a transaction serves an outsider");
}

// Each step both reads and writes its actor. So if one transaction must come before another, it is in the
// other's past, and it is enough that it has ended by then.
void judge_ending(const Scene& scene, const Ending& ending) {
  if ((ending.transaction & scene.savepoints) != 0) return;
  const Set own = ending.transaction | begun_after(scene, ending.transaction);
  require((ending.past & scene.open() & ~own) == 0,
          "serializability: a transaction ends that has seen the work of another, which has not");
}

void judge_kept_out(const Scene& scene, std::span<const Receipt> wanted, bool is_tame) {
  const Set open = scene.open();
  const Set mine = scene.diaries[wanted.front().mail.to]->past & open;
  for (const Receipt& receipt : wanted) {
    const auto first =
        std::ranges::find(wanted, receipt.mail.from, [](const Receipt& any) { return any.mail.from; });
    const Set theirs = first->past & open;
    require(!is_tame && mine != 0 && theirs != 0 && (mine & theirs) == 0 && is_needed_inside(*first, mine),
            "deadlock: an actor never takes a message that it waits for");
  }
}

}  // namespace explorer

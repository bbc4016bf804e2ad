#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "finality/finality.hpp"
#include "finality/store.hpp"

namespace recant::runtime {

/// Performs a node's effects one at a time, in causal order.
///
/// An effect *waits* for its tags, is then *gated* while earlier changes are not on disk, and is then
/// *ready*. One that happened before another is ready no later. So performing ready effects in the order of
/// their submission keeps that order, whichever actor first hears that a checkpoint is final. A checkpoint
/// that nothing waits for becomes final without the lock.
class EffectQueue {
 public:
  using Batch = std::vector<std::shared_ptr<Change>>;

  void submit(const protocol::TagSet& tags, std::shared_ptr<Waiting> step);
  /// The step has been rolled back, so it is still waiting.
  void withdraw(const Waiting& step);

  void make_final(protocol::Cell& cell) {
    auto state = cell.state.load(std::memory_order_acquire);
    if (state == protocol::Cell::State::open &&
        cell.state.compare_exchange_strong(state, protocol::Cell::State::final)) {
      return;
    }
    if (state == protocol::Cell::State::awaited) make_awaited_final(cell);
  }

  /// Returns once every effect that is ready has been performed. Inside an effect it does nothing.
  void release();
  /// Never waits for another thread: if one is performing effects, it also performs those that are ready now.
  void release_if_free() { perform_if_free(false); }
  /// Waits while another thread prints, which keeps a fast printer from filling memory, but not while it runs
  /// the user's code.
  void release_unless_held_up();
  /// As `release_if_free`, but stops at the user's code: for callers that hold a lock of the C library. The
  /// caller is an actor, and its worker releases the rest after the step.
  void release_output_if_free() { perform_if_free(true); }

  [[nodiscard]] bool has_ready() const { return has_ready_.load(std::memory_order_relaxed); }
  /// True while a change is waiting, or an effect is yet to be performed.
  [[nodiscard]] bool has_pending() const { return pending_ > 0; }

  /// Null if the run has none.
  [[nodiscard]] Store* store() const { return store_; }
  /// As `Store::flush`, if there is anything to write.
  bool flush() { return !has_unstored() || store_->flush(); }
  /// True if a change is final, but not on disk.
  [[nodiscard]] bool has_unstored();
  [[nodiscard]] bool has_gated();
  /// True if as many effects are gated as before the last batch was stored, and at least one.
  [[nodiscard]] bool is_batch_full();
  /// The bytes of the changes that are final, and in no batch that has been taken.
  [[nodiscard]] std::size_t backlog() const { return backlog_.load(std::memory_order_relaxed); }
  /// For the store: those changes, in no order. Unless there are none, `mark_stored` must come next.
  Batch take_batch();
  /// The batch that was taken is on disk.
  void mark_stored();

  // For a process that is ending. These wait only briefly for a lock.

  /// As `flush`, unless a signal has interrupted this thread inside the queue.
  bool flush_if_possible();
  /// The opposite of `has_unstored`, without the lock.
  [[nodiscard]] bool seems_stored() const { return backlog_ == 0 && batches_stored_ == batches_taken_; }
  /// Shows `visit` the effects that are ready, and then the others, each in order. Those never become ready.
  /// It allocates nothing.
  void salvage(void (*visit)(Effect& effect, bool is_ready));
  /// From now on no other thread performs an effect.
  void halt();

 private:
  void make_awaited_final(protocol::Cell& cell);
  void mark_final(protocol::Cell& cell);
  void file(std::shared_ptr<Waiting> step);
  void advance(std::unique_lock<std::mutex>& lock, bool had_batch);
  void make_ready(std::shared_ptr<Effect> effect);
  void perform_if_free(bool output_only);
  bool perform_ready(bool output_only);
  /// The number of the newest batch that holds a change.
  [[nodiscard]] std::uint64_t last_batch() const { return batches_taken_ + (batch_.empty() ? 0 : 1); }

  std::mutex mutex_;
  std::uint64_t submitted_ = 0;
  std::map<std::pair<const protocol::Cell*, std::uint64_t>, std::shared_ptr<Waiting>> waiting_;
  std::map<std::uint64_t, std::shared_ptr<Effect>> ready_;
  std::atomic<bool> has_ready_ = false;
  std::atomic<std::size_t> pending_ = 0;

  // These two are empty whenever the lock is free.
  std::vector<protocol::Tag> becoming_final_;
  std::vector<std::shared_ptr<Effect>> newly_final_;

  Store* const store_ = opened_store();
  Batch batch_;
  std::atomic<std::size_t> backlog_ = 0;
  std::atomic<std::uint64_t> batches_taken_ = 0;
  std::atomic<std::uint64_t> batches_stored_ = 0;
  std::deque<std::pair<std::uint64_t, std::shared_ptr<Effect>>> gated_;  ///< With the batch that each needs.
  std::size_t gated_when_full_ = 1;

  std::recursive_timed_mutex performer_;  ///< Taken before `mutex_`.
  std::atomic<bool> runs_user_code_ = false;
  bool performing_ = false;
};

}  // namespace recant::runtime

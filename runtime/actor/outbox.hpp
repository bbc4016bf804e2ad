#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>

#include "protocol/tag.hpp"

namespace recant::runtime {

struct Actor;

/// Something that cannot be undone, and so waits until the point where it was asked for is final.
class Effect {
 public:
  virtual ~Effect() = default;
  virtual void perform() noexcept = 0;
  /// False if `perform` runs the user's code.
  [[nodiscard]] virtual bool is_output() const { return false; }

 private:
  friend class Outbox;

  std::uint64_t sequence_ = 0;
  protocol::TagSet tags_;
  const protocol::Cell* awaited_ = nullptr;  ///< The key that it is filed under, while it waits.
};

/// Performs a node's effects one at a time, in causal order.
///
/// If one effect happened before another, its tags are a subset of the other's. So it becomes ready no later,
/// and performing ready effects in the order of their submission keeps that order, whichever actor first
/// hears that a checkpoint is final. A checkpoint that no effect waits for becomes final without the lock.
class Outbox {
 public:
  /// Submits an effect of `actor`, or of process code if that is null. A rollback of the actor withdraws it.
  void submit(Actor* actor, std::shared_ptr<Effect> effect);
  void submit(const protocol::TagSet& tags, std::shared_ptr<Effect> effect);
  /// One of the effect's tags has been rolled back, so it is still waiting.
  void withdraw(const Effect& effect);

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

  // For a process that is ending. These allocate nothing, and wait only briefly for a lock.

  /// Shows `visit` the effects that are ready, and then those that wait, each in order of submission. Those
  /// never become ready.
  void salvage(void (*visit)(Effect& effect, bool is_final));
  /// From now on no other thread performs an effect.
  void halt();

  [[nodiscard]] bool has_ready() const { return has_ready_.load(std::memory_order_relaxed); }
  /// True while an effect is waiting, ready or being performed.
  [[nodiscard]] bool has_pending() const { return pending_ > 0; }

 private:
  class Submission;

  void make_awaited_final(protocol::Cell& cell);
  void file(std::shared_ptr<Effect> effect);
  void perform_if_free(bool output_only);
  bool perform_ready(bool output_only);

  std::mutex mutex_;
  std::uint64_t submitted_ = 0;
  std::map<std::pair<const protocol::Cell*, std::uint64_t>, std::shared_ptr<Effect>> waiting_;
  std::map<std::uint64_t, std::shared_ptr<Effect>> ready_;
  std::atomic<bool> has_ready_ = false;
  std::atomic<std::size_t> pending_ = 0;

  std::recursive_timed_mutex performer_;  ///< Taken before `mutex_`.
  std::atomic<bool> runs_user_code_ = false;
  bool performing_ = false;
};

}  // namespace recant::runtime

#include "finality/effect_queue.hpp"

#include <algorithm>
#include <chrono>

#include "base/patience.hpp"

namespace recant::runtime {

using CellState = protocol::Cell::State;

Store*& opened_store() {
  static constinit Store* store = nullptr;
  return store;
}

void EffectQueue::submit(const protocol::TagSet& tags, std::shared_ptr<Waiting> step) {
  step->tags_ = tags;
  std::unique_lock lock(mutex_);
  const bool had_batch = !batch_.empty();
  step->sequence_ = submitted_++;
  if (step->kind_ != Waiting::Kind::tie) ++pending_;
  file(std::move(step));
  advance(lock, had_batch);
}

/// Files a step under one of its tags that is not final, or else passes it on.
void EffectQueue::file(std::shared_ptr<Waiting> step) {
  for (const protocol::Tag& tag : step->tags_) {
    CellState state = CellState::open;
    if (!tag->state.compare_exchange_strong(state, CellState::awaited) && state == CellState::final) continue;
    step->awaited_ = tag.get();
    const std::pair key(tag.get(), step->sequence_);
    waiting_.emplace(key, std::move(step));
    return;
  }
  step->awaited_ = nullptr;
  if (step->kind_ == Waiting::Kind::effect) {
    newly_final_.push_back(std::static_pointer_cast<Effect>(std::move(step)));
  } else if (step->kind_ == Waiting::Kind::change) {
    backlog_ += batch_.emplace_back(std::static_pointer_cast<Change>(std::move(step)))->bytes();
    --pending_;
  } else {
    const auto& tie = static_cast<const Tie&>(*step);
    becoming_final_.insert(becoming_final_.end(), tie.history_.begin() + tie.index_ + 1, tie.history_.end());
  }
}

void EffectQueue::make_awaited_final(protocol::Cell& cell) {
  std::unique_lock lock(mutex_);
  const bool had_batch = !batch_.empty();
  mark_final(cell);
  advance(lock, had_batch);
}

void EffectQueue::mark_final(protocol::Cell& cell) {
  RECANT_ASSERT(!cell.rolled_back);
  if (cell.state.exchange(CellState::final) != CellState::awaited) return;
  for (auto next = waiting_.lower_bound({&cell, 0}); next != waiting_.end() && next->first.first == &cell;) {
    file(std::move(next->second));
    next = waiting_.erase(next);
  }
}

/// Follows the ties, and lets go of the lock. Only then is it known which batch the effects need.
void EffectQueue::advance(std::unique_lock<std::mutex>& lock, bool had_batch) {
  while (!becoming_final_.empty()) {
    const protocol::Tag tag = std::move(becoming_final_.back());
    becoming_final_.pop_back();
    mark_final(*tag);
  }
  const std::size_t gated_before = gated_.size();
  for (std::shared_ptr<Effect>& effect : newly_final_) {
    if (last_batch() > batches_stored_) {
      gated_.emplace_back(last_batch(), std::move(effect));
    } else {
      make_ready(std::move(effect));
    }
  }
  newly_final_.clear();
  const auto has_reached = [&](std::size_t count) { return gated_before < count && gated_.size() >= count; };
  const bool has_news = (!had_batch && !batch_.empty()) || has_reached(1) || has_reached(gated_when_full_);
  lock.unlock();
  if (has_news) store_->wake();
}

void EffectQueue::make_ready(std::shared_ptr<Effect> effect) {
  const std::uint64_t sequence = effect->sequence_;
  ready_.emplace_hint(ready_.end(), sequence, std::move(effect));
  has_ready_ = true;
}

void EffectQueue::withdraw(const Waiting& step) {
  const std::scoped_lock lock(mutex_);
  if (waiting_.erase({step.awaited_, step.sequence_}) > 0 && step.kind_ != Waiting::Kind::tie) --pending_;
}

bool EffectQueue::has_unstored() {
  if (store_ == nullptr) return false;
  // Without the lock, an actor could find itself final before its changes have joined the batch.
  const std::scoped_lock lock(mutex_);
  return last_batch() > batches_stored_;
}

bool EffectQueue::has_gated() {
  if (store_ == nullptr) return false;
  const std::scoped_lock lock(mutex_);
  return !gated_.empty();
}

bool EffectQueue::is_batch_full() {
  const std::scoped_lock lock(mutex_);
  return gated_.size() >= gated_when_full_;
}

auto EffectQueue::take_batch() -> Batch {
  const std::scoped_lock lock(mutex_);
  RECANT_ASSERT(batches_stored_ == batches_taken_);
  batches_taken_ = last_batch();
  backlog_ = 0;
  return std::exchange(batch_, {});
}

void EffectQueue::mark_stored() {
  const std::scoped_lock lock(mutex_);
  batches_stored_ = batches_taken_.load();
  gated_when_full_ = std::max<std::size_t>(gated_.size(), 1);
  for (; !gated_.empty() && gated_.front().first <= batches_stored_; gated_.pop_front())
    make_ready(std::move(gated_.front().second));
}

[[gnu::noinline]] void EffectQueue::release() {
  if (!has_pending()) return;
  std::unique_lock lock(performer_);
  if (!perform_ready(false)) return;
  lock.unlock();
  release_if_free();
}

[[gnu::noinline]] void EffectQueue::release_unless_held_up() {
  std::unique_lock lock(performer_, std::try_to_lock);
  while (!lock && !runs_user_code_.load(std::memory_order_relaxed)) {
    // ThreadSanitizer knows the wait on this clock only.
    if (lock.try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(1))) break;
  }
  if (lock) {
    perform_ready(false);
    lock.unlock();
  }
  release_if_free();
}

/// A thread that finds the lock taken leaves its effects to the holder, who looks again after letting go.
[[gnu::noinline]] void EffectQueue::perform_if_free(bool output_only) {
  while (has_ready_) {
    const std::unique_lock lock(performer_, std::try_to_lock);
    if (!lock || !perform_ready(output_only)) return;
  }
}

/// Returns false if it had to leave an effect that is ready.
bool EffectQueue::perform_ready(bool output_only) {
  if (performing_) return false;
  performing_ = true;
  std::unique_lock lock(mutex_);
  while (!ready_.empty() && (!output_only || ready_.begin()->second->is_output())) {
    auto ready = ready_.extract(ready_.begin());
    lock.unlock();
    runs_user_code_.store(!ready.mapped()->is_output(), std::memory_order_relaxed);
    ready.mapped()->perform();
    runs_user_code_.store(false, std::memory_order_relaxed);
    --pending_;
    ready = {};
    lock.lock();
  }
  performing_ = false;
  has_ready_ = !ready_.empty();
  return ready_.empty();
}

bool EffectQueue::flush_if_possible() {
  if (store_ == nullptr || !wait_briefly([&] { return mutex_.try_lock(); })) return true;
  mutex_.unlock();
  return flush();
}

void EffectQueue::salvage(void (*visit)(Effect& effect, bool is_ready)) {
  std::unique_lock performer(performer_, std::defer_lock);
  wait_briefly([&] { return performer.try_lock() || runs_user_code_; });  // A line may be half written.
  std::unique_lock lock(mutex_, std::defer_lock);
  if (!wait_briefly([&] { return lock.try_lock(); })) return;
  for (const auto& [sequence, effect] : ready_) visit(*effect, true);
  for (const auto& [batch, effect] : gated_) visit(*effect, false);
  // Filing them all under no cell sorts them.
  while (!waiting_.empty() && waiting_.rbegin()->first.first != nullptr) {
    auto entry = waiting_.extract(std::prev(waiting_.end()));
    entry.key().first = entry.mapped()->awaited_ = nullptr;
    waiting_.insert(std::move(entry));
  }
  for (const auto& [key, step] : waiting_) {
    if (step->kind_ == Waiting::Kind::effect) visit(static_cast<Effect&>(*step), false);
  }
}

void EffectQueue::halt() {
  wait_briefly([&] { return performer_.try_lock(); });
}

}  // namespace recant::runtime

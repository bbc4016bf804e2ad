#include "actor/outbox.hpp"

#include <chrono>

#include "actor/actor.hpp"
#include "base/patience.hpp"

namespace recant::runtime {

using CellState = protocol::Cell::State;

class Outbox::Submission final : public UndoRecord {
 public:
  Submission(Outbox& outbox, const std::shared_ptr<Effect>& effect) : outbox_(outbox), effect_(effect) {}

  void undo() override {
    if (const auto effect = effect_.lock()) outbox_.withdraw(*effect);
  }

 private:
  Outbox& outbox_;
  std::weak_ptr<Effect> effect_;
};

void Outbox::submit(Actor* actor, std::shared_ptr<Effect> effect) {
  if (actor == nullptr || actor->is_final()) return submit(protocol::TagSet(), std::move(effect));
  actor->recovery().record(std::make_unique<Submission>(*this, effect));
  submit(actor->recovery().tags(), std::move(effect));
}

void Outbox::submit(const protocol::TagSet& tags, std::shared_ptr<Effect> effect) {
  effect->tags_ = tags;
  const std::scoped_lock lock(mutex_);
  effect->sequence_ = submitted_++;
  file(std::move(effect));
  ++pending_;
}

/// Files an effect under one of its tags that is not final, or as ready.
void Outbox::file(std::shared_ptr<Effect> effect) {
  const std::uint64_t sequence = effect->sequence_;
  for (const protocol::Tag& tag : effect->tags_) {
    CellState state = CellState::open;
    if (!tag->state.compare_exchange_strong(state, CellState::awaited) && state == CellState::final) continue;
    effect->awaited_ = tag.get();
    waiting_.emplace(std::pair(tag.get(), sequence), std::move(effect));
    return;
  }
  effect->awaited_ = nullptr;
  ready_.emplace_hint(ready_.end(), sequence, std::move(effect));
  has_ready_ = true;
}

void Outbox::make_awaited_final(protocol::Cell& cell) {
  RECANT_ASSERT(!cell.rolled_back);
  const std::scoped_lock lock(mutex_);
  cell.state = CellState::final;
  for (auto next = waiting_.lower_bound({&cell, 0}); next != waiting_.end() && next->first.first == &cell;) {
    file(std::move(next->second));
    next = waiting_.erase(next);
  }
}

void Outbox::withdraw(const Effect& effect) {
  const std::scoped_lock lock(mutex_);
  pending_ -= waiting_.erase({effect.awaited_, effect.sequence_});
}

[[gnu::noinline]] void Outbox::release() {
  if (!has_pending()) return;
  std::unique_lock lock(performer_);
  if (!perform_ready(false)) return;
  lock.unlock();
  release_if_free();
}

[[gnu::noinline]] void Outbox::release_unless_held_up() {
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
[[gnu::noinline]] void Outbox::perform_if_free(bool output_only) {
  while (has_ready_) {
    const std::unique_lock lock(performer_, std::try_to_lock);
    if (!lock || !perform_ready(output_only)) return;
  }
}

/// Returns false if it had to leave an effect that is ready.
bool Outbox::perform_ready(bool output_only) {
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

void Outbox::salvage(void (*visit)(Effect& effect, bool is_final)) {
  std::unique_lock performer(performer_, std::defer_lock);
  wait_briefly([&] { return performer.try_lock() || runs_user_code_; });  // A line may be half written.
  std::unique_lock lock(mutex_, std::defer_lock);
  if (!wait_briefly([&] { return lock.try_lock(); })) return;
  for (const auto& [sequence, effect] : ready_) visit(*effect, true);
  // Filing them all under no cell sorts them.
  while (!waiting_.empty() && waiting_.rbegin()->first.first != nullptr) {
    auto entry = waiting_.extract(std::prev(waiting_.end()));
    entry.key().first = entry.mapped()->awaited_ = nullptr;
    waiting_.insert(std::move(entry));
  }
  for (const auto& [key, effect] : waiting_) visit(*effect, false);
}

void Outbox::halt() {
  wait_briefly([&] { return performer_.try_lock(); });
}

}  // namespace recant::runtime

#pragma once

#include <array>
#include <atomic>
#include <utility>

#include "actor/envelope.hpp"

namespace recant::runtime {

/// The only part of an actor that other threads touch: a lock-free stack of envelopes, whose head also says
/// whether the actor is parked. Whoever pushes onto a parked inbox has claimed the actor, and must get it
/// run; the claim ends with `try_park`. So one thread at a time works on an actor, without a lock.
class Inbox {
 public:
  /// Returns true if the caller has claimed the actor.
  [[nodiscard]] bool push(Owned<Envelope> owned) {
    Envelope* const envelope = owned.release();
    Envelope* head = head_.load(std::memory_order_relaxed);
    for (;;) {
      const bool claims = head == parked();
      envelope->next = claims ? nullptr : head;
      if (!head_.compare_exchange_weak(head, claims ? nullptr : envelope, std::memory_order_acq_rel))
        continue;
      if (claims) first_ = envelope;
      return claims;
    }
  }

  /// Claims the actor if it is parked, with no envelope.
  [[nodiscard]] bool try_claim() {
    Envelope* expected = parked();
    return head_.compare_exchange_strong(expected, nullptr, std::memory_order_acq_rel);
  }

  /// Of a copy: where its two chains begin. The original's address stands for none.
  [[nodiscard]] std::array<const Envelope*, 2> peek() const { return {first_, head_}; }

  // The rest is for the holder of the claim.

  [[nodiscard]] bool empty() const { return first_ == nullptr && !has_stacked(); }

  /// Hands each envelope to `take`, oldest first.
  template <class Take>
  void drain(Take take) {
    RECANT_ASSERT(first_ == nullptr || !is_parked());
    if (first_ != nullptr) take(Owned<Envelope>(std::exchange(first_, nullptr)));
    if (!has_stacked()) return;
    Envelope* oldest = nullptr;
    for (Envelope* newest = head_.exchange(nullptr, std::memory_order_acquire); newest != nullptr;) {
      Envelope* const older = std::exchange(newest->next, oldest);
      oldest = std::exchange(newest, older);
    }
    while (oldest != nullptr) take(Owned<Envelope>(std::exchange(oldest, oldest->next)));
  }

  /// Fails if an envelope has come.
  [[nodiscard]] bool try_park() {
    RECANT_ASSERT(first_ == nullptr && !is_parked());
    Envelope* nothing = nullptr;
    return head_.compare_exchange_strong(nothing, parked(), std::memory_order_acq_rel);
  }

 private:
  /// An address that no envelope has.
  [[nodiscard]] Envelope* parked() const { return reinterpret_cast<Envelope*>(const_cast<Inbox*>(this)); }

  [[nodiscard]] bool is_parked() const { return head_.load(std::memory_order_relaxed) == parked(); }

  [[nodiscard]] bool has_stacked() const {
    const Envelope* const head = head_.load(std::memory_order_relaxed);
    return head != nullptr && head != parked();
  }

  std::atomic<Envelope*> head_ = parked();
  Envelope* first_ = nullptr;  ///< The one that came with the claim, which spares it an atomic operation.
};

}  // namespace recant::runtime

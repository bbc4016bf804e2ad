// What waits until it is final, and the order in which it is let go.
//
// An `Effect` cannot be undone, and a `Change` is a durable write. The `EffectQueue` keeps each until all of
// its tags are final. Then a change joins the next batch for the `Store`, and an effect is performed as soon
// as the changes that were final by then are on disk.
//
// - If one step happened before another, its tags are a subset of the other's. So it is final no later.
// - All that one commit makes final becomes so under one hold of the queue's lock (`Tie`), and a batch is cut
//   under that lock. So a batch never splits a transaction.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "protocol/tag.hpp"

namespace recant::runtime {

/// A step that waits in the `EffectQueue`.
class Waiting {
 public:
  virtual ~Waiting() = default;

  /// Its place in the order of submission, which agrees with causal order.
  [[nodiscard]] std::uint64_t sequence() const { return sequence_; }

  /// True if it has been undone, or is about to be.
  [[nodiscard]] bool is_doomed() const { return tags_.any_rolled_back(); }

 private:
  friend class Change;
  friend class Effect;
  friend class EffectQueue;
  friend class Tie;

  enum class Kind : std::uint8_t { effect, change, tie };

  explicit Waiting(Kind kind) : kind_(kind) {}

  Kind kind_;
  std::uint64_t sequence_ = 0;
  protocol::TagSet tags_;
  const protocol::Cell* awaited_ = nullptr;  ///< The key that it is filed under, while it waits.
};

/// Something that cannot be undone, and so waits until the point where it was asked for is final.
class Effect : public Waiting {
 public:
  Effect() : Waiting(Kind::effect) {}

  virtual void perform() noexcept = 0;
  /// False if `perform` runs the user's code.
  [[nodiscard]] virtual bool is_output() const { return false; }
};

/// A durable write. Only the store knows what it holds.
class Change : public Waiting {
 public:
  Change() : Waiting(Kind::change) {}

  /// About how much memory it takes.
  [[nodiscard]] virtual std::size_t bytes() const = 0;
};

/// A delayed commit. Once its checkpoint is final, no rollback can reach those that it waited for either. The
/// protocol would find that out one by one, with part of the transaction final in between.
class Tie final : public Waiting {
 public:
  /// The commit waits for those of `history` that follow the one at `index`.
  Tie(protocol::TagSet history, std::size_t index)
      : Waiting(Kind::tie), history_(std::move(history)), index_(index) {}

 private:
  friend class EffectQueue;

  protocol::TagSet history_;
  std::size_t index_;
};

}  // namespace recant::runtime

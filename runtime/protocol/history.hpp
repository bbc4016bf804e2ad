#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "protocol/flat_queue.hpp"
#include "protocol/host.hpp"
#include "protocol/knowledge.hpp"

namespace recant::protocol {

/// Counts the images that an actor has taken. A step happened since a checkpoint exactly if its epoch is not
/// less than the checkpoint's.
using Epoch = std::uint64_t;

struct Checkpoint {
  /// An aggregate would be zeroed first, which costs a tenth of a `check`.
  Checkpoint(Tag its_tag, Epoch its_epoch, Image* its_image, bool is_own)
      : tag(std::move(its_tag)), epoch(its_epoch), image(its_image), own(is_own) {}

  Tag tag;
  Epoch epoch = 0;         ///< Checkpoints forced by one receive or spawn share their epoch and their image.
  Image* image = nullptr;  ///< Null if the actor was spawned under it.
  bool own = false;
  bool has_wounded = false;   ///< This actor has sent `wound` for it.
  bool has_told_end = false;  ///< This actor has passed `end` on.
  /// If it is forced: the messages with a lower number were there, and the actor would not take them.
  std::uint64_t passed_over = 0;
  std::optional<Epoch> committed;  ///< When `commit` was called, if that commit is delayed.
  Knowledge knowledge;             ///< Empty unless `own`.

  [[nodiscard]] bool is_open() const { return own && !committed; }
};

template <class T>
struct Step {
  Epoch epoch;
  T what;
};

/// An actor's unresolved checkpoints, and what it did since the oldest. It holds nothing while there is none.
class History {
 public:
  [[nodiscard]] bool empty() const { return checkpoints_.empty(); }
  [[nodiscard]] std::size_t size() const {
    return checkpoints_.size() + sent_.size() + received_.size() + undo_records_.size();
  }
  [[nodiscard]] Epoch now() const { return now_; }
  [[nodiscard]] bool has_isolated() const { return isolated_ > 0; }

  /// Oldest first.
  [[nodiscard]] std::span<const Checkpoint> checkpoints() const { return checkpoints_; }
  [[nodiscard]] const FlatQueue<Step<ActorId>>& sent() const { return sent_; }
  [[nodiscard]] const FlatQueue<Step<Arrival>>& received() const { return received_; }
  [[nodiscard]] const FlatQueue<Step<UndoRecord*>>& undo_records() const { return undo_records_; }

  [[nodiscard]] Checkpoint& at(std::size_t index) {
    RECANT_ASSERT(index < checkpoints_.size());
    return checkpoints_[index];
  }
  [[nodiscard]] std::optional<std::size_t> find(CheckpointId id) const {
    for (std::size_t index = checkpoints_.size(); index-- > 0;) {
      if (checkpoints_[index].tag->id == id) return index;
    }
    return std::nullopt;
  }

  /// The tags of all checkpoints, delayed ones too.
  const TagSet& tags();
  /// Spares `tags` from making a set, if `superset` has no others.
  void share_tags(const TagSet& superset) {
    if (superset.size() == checkpoints_.size()) tags_ = superset;
  }

  /// Calls `visit` for each of `tags` that is neither held nor final, until it returns false.
  template <class Visit>
  void for_each_new(const TagSet& tags, Visit visit) const;

  /// Starts an epoch, for the checkpoints that are added next.
  void advance() { ++now_; }
  Checkpoint& add(Tag tag, Image* image, bool own);

  void record_sent(ActorId to);
  void record_received(Arrival arrival) { received_.push_back({now_, arrival}); }
  void record(UndoRecord& undo_record) { undo_records_.push_back({now_, &undo_record}); }

  /// Sets `actors` to all who were sent to or spawned since `epoch`, each once.
  void dependents_since(Epoch epoch, std::vector<ActorId>& actors) const;

  [[nodiscard]] std::size_t received_since(Epoch epoch) const;
  [[nodiscard]] bool has_sent_since(Epoch epoch) const {
    return !sent_.empty() && sent_.end()[-1].epoch >= epoch;
  }

  /// Forgets a final checkpoint, and whatever now precedes the oldest one.
  void remove(std::size_t index, Host& host);

  /// Undoes the checkpoint, those forced with it, and all that followed.
  void rewind(std::size_t index, Host& host);

 private:
  [[nodiscard]] std::vector<const Cell*> sorted_cells() const;
  void drop_final_steps(Host& host);
  void put_back_since(Epoch epoch, const Tag& cause, Host& host);

  std::vector<Checkpoint> checkpoints_;
  TagSet tags_;  ///< A cache; emptied when the checkpoints change.
  FlatQueue<Step<ActorId>> sent_;
  FlatQueue<Step<Arrival>> received_;
  FlatQueue<Step<UndoRecord*>> undo_records_;
  Epoch now_ = 0;
  std::size_t isolated_ = 0;  ///< How many of the checkpoints are.
};

template <class Visit>
void History::for_each_new(const TagSet& tags, Visit visit) const {
  // Both sides are mostly in the same order, so going on from the last match makes this linear. Each new tag
  // costs a whole round, though, so after a few rounds it pays to sort.
  constexpr std::size_t most_rounds = 12;
  const std::size_t count = checkpoints_.size();
  std::size_t cursor = 0;
  std::size_t rounds = 0;
  std::vector<const Cell*> sorted;
  const auto is_held = [&](const Tag& tag) {
    if (rounds >= most_rounds && count > most_rounds) {
      if (sorted.empty()) sorted = sorted_cells();
      return std::ranges::binary_search(sorted, tag.get());
    }
    for (std::size_t misses = 0; misses < count; ++misses) {
      if (checkpoints_[cursor].tag == tag) return true;
      if (++cursor < count) continue;
      cursor = 0;
      ++rounds;
    }
    return false;
  };
  for (const Tag& tag : tags) {
    if (!tag->is_final() && !is_held(tag) && !visit(tag)) return;
  }
}

}  // namespace recant::protocol

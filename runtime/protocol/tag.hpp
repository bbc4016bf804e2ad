#pragma once

#include <algorithm>
#include <atomic>
#include <compare>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/assert.hpp"

namespace recant::protocol {

using ActorId = std::uint64_t;
inline constexpr ActorId nobody = 0;

struct CheckpointId {
  ActorId owner = nobody;
  std::uint64_t serial = 0;  ///< Never reused, not even after a rollback.

  friend auto operator<=>(const CheckpointId&, const CheckpointId&) = default;
};

/// How long an isolated transaction has been trying. Of two that conflict, the older goes first.
struct Age {
  std::uint64_t born = 0;  ///< On its owner's clock. Zero: the checkpoint is a plain one.
  // How often it has started again for these reasons. Only the host reads them, to choose its patience.
  std::uint32_t stalls = 0;
  std::uint32_t reopenings = 0;
};

/// What a node knows of one checkpoint. All tags for it on that node share the cell, so a tag that outruns
/// its commit is seen to be stale, and a commit need not visit the messages that carry it.
class Cell {
 public:
  /// Only `final` means anything to the protocol. `awaited` lets the host attach work to that transition.
  enum class State : std::uint8_t { open, awaited, final };

  explicit Cell(CheckpointId checkpoint, Age its_age = {}) : id(checkpoint), age(its_age) {}

  [[nodiscard]] bool is_final() const { return state.load(std::memory_order_acquire) == State::final; }
  [[nodiscard]] bool is_isolated() const { return age.born != 0; }
  /// True while it holds the actors that have its tag. Once false, it stays false.
  [[nodiscard]] bool holds() const {
    return is_isolated() && !ended.load(std::memory_order_relaxed) && !is_final();
  }
  [[nodiscard]] bool is_older_than(const Cell& other) const {
    return age.born != other.age.born ? age.born < other.age.born : id < other.id;
  }

  const CheckpointId id;
  const Age age;
  std::atomic<State> state = State::open;
  std::atomic<bool> rolled_back = false;  ///< Some actor of this node has begun or taken a roll for it.
  std::atomic<bool> ended = false;        ///< It is isolated, and its commit is delayed.
};

/// Tags compare by address: a node has one cell for each checkpoint.
using Tag = std::shared_ptr<Cell>;

/// An immutable set of tags, shared by all messages that an actor sends until its checkpoints change.
class TagSet {
 public:
  TagSet() = default;

  /// Takes `project(item)` of each item.
  template <class Range, class Project>
  TagSet(const Range& items, Project project) : size_(items.size()) {
    if (size_ == 0) return;
    tags_ = std::make_shared<Tag[]>(size_);
    std::transform(items.begin(), items.end(), tags_.get(), project);
  }
  explicit TagSet(const std::vector<Tag>& tags) : TagSet(tags, [](const Tag& tag) { return tag; }) {}

  [[nodiscard]] const Tag* begin() const { return tags_.get(); }
  [[nodiscard]] const Tag* end() const { return tags_.get() + size_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] bool contains(const Tag& tag) const { return std::find(begin(), end(), tag) != end(); }
  [[nodiscard]] bool any_rolled_back() const {
    return std::any_of(begin(), end(),
                       [](const Tag& tag) { return tag->rolled_back.load(std::memory_order_relaxed); });
  }

 private:
  std::size_t size_ = 0;
  std::shared_ptr<Tag[]> tags_;
};

}  // namespace recant::protocol

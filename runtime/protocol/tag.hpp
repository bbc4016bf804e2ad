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

/// What a node knows of one checkpoint. All tags for it on that node share the cell, so a tag that outruns
/// its commit is seen to be stale, and a commit need not visit the messages that carry it.
class Cell {
 public:
  /// Only `final` means anything to the protocol. `awaited` lets the host attach work to that transition.
  enum class State : std::uint8_t { open, awaited, final };

  explicit Cell(CheckpointId checkpoint) : id(checkpoint) {}

  [[nodiscard]] bool is_final() const { return state.load(std::memory_order_acquire) == State::final; }

  const CheckpointId id;
  std::atomic<State> state = State::open;
  std::atomic<bool> rolled_back = false;  ///< Some actor of this node has begun or taken a roll for it.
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

 private:
  std::size_t size_ = 0;
  std::shared_ptr<Tag[]> tags_;
};

}  // namespace recant::protocol

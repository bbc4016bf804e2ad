#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "image/heap.hpp"
#include "image/tracked_chunk.hpp"

namespace recant::image {

/// The bytes of a stack and a heap at one moment.
class Snapshot {
 public:
  /// Those that were copied at once.
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  friend class Snapshots;

  Snapshot* older_ = nullptr;
  Snapshot* newer_ = nullptr;
  std::span<std::byte> stack_;
  std::size_t chunks_ = 0;
  std::size_t last_chunk_used_ = 0;
  std::unique_ptr<std::byte[]> bytes_;  ///< The stack, then the small chunks.
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::unique_ptr<PageLog> pages_;  ///< Of large chunks: those written between this snapshot and the next.
};

/// The snapshots of one actor, oldest to newest. They are restored at the same addresses, so every pointer
/// stays valid and no constructor or destructor runs. Small chunks are copied; large ones are tracked by the
/// page. Call everything as process code. The caller owns each `Snapshot`, and may reuse one that was
/// discarded.
class Snapshots {
 public:
  explicit Snapshots(Heap& heap) : heap_(heap) {}

  void save(Snapshot& snapshot, std::span<std::byte> used_stack);
  /// Puts back the newest snapshot, which stays.
  void restore_newest();
  /// Any snapshot may be discarded.
  void discard(Snapshot& snapshot);
  [[nodiscard]] Snapshot* newest() const { return newest_; }

  /// Handles a write fault. Returns the bytes that it saved, or nothing if the page is not a tracked one.
  std::optional<std::size_t> allow_write(const void* address);
  /// Lifts all protection until the next snapshot, since a system call fails where a write would fault.
  void open_heap();
  /// Stops tracking the chunks from `count` on, which the heap is about to release.
  void untrack_from(std::size_t count);

 private:
  PageLog* newest_log();
  void track(std::size_t index);

  Heap& heap_;
  Snapshot* newest_ = nullptr;
  std::vector<std::unique_ptr<TrackedChunk>> tracked_;  ///< By the chunk's index; null for a small one.
};

}  // namespace recant::image

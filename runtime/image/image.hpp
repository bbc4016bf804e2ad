// An actor's memory, and saved states of it. A `Heap` is made of chunks (chunks.hpp). An `Image` holds the
// used stack and that heap at one moment: small chunks by copy, and large ones by the page (`TrackedChunk`).
//
// - Images are restored at the same addresses, so every pointer stays valid and no constructor or destructor
//   runs.
// - All of the allocator's state lies in the heap, so restoring the bytes restores the allocator too.
// - While an image exists, the heap keeps every chunk that it had then.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "image/heap.hpp"
#include "image/tracked_chunk.hpp"

namespace recant::image {

/// The bytes of a stack and a heap at one moment.
class Image {
 public:
  /// Those that were copied at once.
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  friend class Images;

  Image* older_ = nullptr;
  Image* newer_ = nullptr;
  std::span<std::byte> stack_;
  std::size_t chunks_ = 0;
  std::size_t last_chunk_used_ = 0;
  std::unique_ptr<std::byte[]> bytes_;  ///< The stack, then the small chunks.
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::unique_ptr<PageLog> pages_;  ///< Of large chunks: those written between this image and the next.
};

/// The images of one actor, oldest to newest. Call everything as process code. The caller owns each `Image`,
/// and may reuse one that was discarded.
class Images {
 public:
  explicit Images(Heap& heap) : heap_(heap) {}

  void save(Image& image, std::span<std::byte> used_stack);
  /// Puts back the newest image, which stays.
  void restore_newest();
  /// Any image may be discarded.
  void discard(Image& image);
  [[nodiscard]] Image* newest() const { return newest_; }

  /// Handles a write fault. Returns the bytes that it saved, or nothing if the page is not a tracked one.
  std::optional<std::size_t> allow_write(const void* address);
  /// Lifts all protection until the next image, since a system call fails where a write would fault.
  void open_heap();
  [[nodiscard]] bool has_protected_pages() const {
    return !tracked_.empty() &&
           std::ranges::any_of(tracked_, [](const auto& chunk) { return chunk && !chunk->is_open(); });
  }
  /// Stops tracking the chunks from `count` on, which the heap is about to release.
  void untrack_from(std::size_t count);

 private:
  PageLog* newest_log();
  void track(std::size_t index);

  Heap& heap_;
  Image* newest_ = nullptr;
  std::vector<std::unique_ptr<TrackedChunk>> tracked_;  ///< By the chunk's index; null for a small one.
};

}  // namespace recant::image

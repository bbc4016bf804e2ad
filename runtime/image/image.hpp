// An actor's memory, and saved states of it. A `Heap` is made of chunks (chunks.hpp). An `Image` holds the
// used stack and that heap at one moment. It copies the stack and the small chunks. A large chunk is
// protected instead (`TrackedChunk`), and what is then written there goes into the image's `UndoLog`: a few
// bytes if a write barrier makes the store, and else the page.
//
// - Images are restored at the same addresses, so every pointer stays valid and no constructor or destructor
//   runs.
// - All of the allocator's state lies in the heap, so restoring the bytes restores the allocator too.
// - While an image exists, the heap keeps every chunk that it had then.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "image/copy_or_track.hpp"
#include "image/heap.hpp"
#include "image/tracked_chunk.hpp"
#include "image/undo_log.hpp"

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
  std::vector<Chunk> parts_;            ///< Of the heap, which were not protected.
  std::unique_ptr<std::byte[]> bytes_;  ///< The stack, then the parts.
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::unique_ptr<UndoLog> log_;  ///< Until the next image.
};

/// The images of one actor, oldest to newest. Call everything as process code. The caller owns each `Image`,
/// and may reuse one that was discarded.
class Images {
 public:
  explicit Images(Heap& heap) : heap_(heap) {}
  Images(const Images&) = delete;
  Images& operator=(const Images&) = delete;
  ~Images() { retire(); }

  /// False where a system call could meet a protected page unnoticed. Then as little as possible is
  /// protected.
  static inline std::atomic<bool> may_track_small_heaps = false;

  void save(Image& image, std::span<std::byte> used_stack);
  /// Puts back the newest image, which stays.
  void restore_newest();
  /// Any image may be discarded.
  void discard(Image& image);
  [[nodiscard]] Image* newest() const { return newest_; }

  /// The chunk in which a write to `address` would fault, or null. Any code may ask.
  [[nodiscard]] TrackedChunk* protector_of(const void* address) const {
    for (auto chunk = tracked_.rbegin(); chunk != tracked_.rend(); ++chunk) {
      if (*chunk && (*chunk)->contains(address)) return (*chunk)->protects(address) ? chunk->get() : nullptr;
    }
    return nullptr;
  }
  [[nodiscard]] bool has_protected_pages() const {
    return !tracked_.empty() &&
           std::ranges::any_of(tracked_, [](const auto& chunk) { return chunk && !chunk->is_open(); });
  }

  /// A write barrier, for the `protector_of(to)`. See `Barrier::store`.
  bool store(TrackedChunk& chunk, std::byte* to, const std::byte* from, std::size_t size);
  /// Handles a write fault. Returns the bytes that it saved, or nothing if the page is not a protected one.
  std::optional<std::size_t> allow_write(const void* address);
  /// Lifts all protection until the next image, since a system call fails where a write would fault.
  void open_heap();

  /// Likewise, and makes the heap private memory again, which `fork` copies.
  void remove_aliases();

  /// The actor is gone. Blocks that are still in use keep their contents.
  void retire();
  /// Stops tracking the chunks from `count` on, which the heap is about to release.
  void untrack_from(std::size_t count);

 private:
  UndoLog* newest_log();
  std::size_t largest_copied();
  void find_parts_of_larger_heap(std::vector<Chunk>& parts);
  void undo(const UndoLog& log);
  void write_back(std::byte* to, const std::byte* from, std::size_t size);

  Heap& heap_;
  Image* newest_ = nullptr;
  std::vector<std::unique_ptr<TrackedChunk>>
      tracked_;  ///< By the chunk's index; null for one that is copied.
  CopyOrTrack choice_;
  std::size_t stores_since_image_ = 0;
};

}  // namespace recant::image

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "image/alias.hpp"
#include "image/chunks.hpp"
#include "image/undo_log.hpp"

namespace recant::image {

/// Finds out what is written in a large chunk, by write-protecting it. Each page that was in use at an image
/// is protected, or was copied by the newest image, or is in that image's log.
class TrackedChunk {
 public:
  explicit TrackedChunk(Chunk chunk) : chunk_(chunk) {}
  TrackedChunk(const TrackedChunk&) = delete;
  TrackedChunk& operator=(const TrackedChunk&) = delete;
  ~TrackedChunk();

  /// For a new image, which must copy the parts that this adds to `unprotected`. The cost depends on what was
  /// written since the last. Throws std::bad_alloc.
  void protect(std::size_t used_bytes, std::vector<Chunk>& unprotected);

  [[nodiscard]] bool contains(const void* address) const { return offset_of(address) < chunk_.size(); }
  /// True if a write to `address`, which is in the chunk, would fault.
  [[nodiscard]] bool protects(const void* address) const {
    const std::size_t page = offset_of(address) >> page_bits_;
    return page < protected_pages_ && (written_.empty() || !is_written_[page]);
  }
  /// True if no page is protected.
  [[nodiscard]] bool is_open() const { return protected_pages_ == 0; }

  /// Logs the page of a protected `address`, and lets it be written. `log` is null if there is no image.
  void open(const void* address, UndoLog* log);
  void open_all(UndoLog* log);

  /// Where `address` can be written without a fault. Null until the chunk has an alias.
  [[nodiscard]] std::byte* alias_of(const void* address) const {
    return alias_.start() != nullptr ? alias_.start() + offset_of(address) : nullptr;
  }
  /// A barrier had to leave its store to a fault. Once that has cost enough, `protect` makes an alias.
  void miss_alias() { ++misses_; }
  /// Opens the chunk without logging it, and keeps only its first `used_bytes`.
  void remove_alias(std::size_t used_bytes);

 private:
  [[nodiscard]] std::size_t offset_of(const void* address) const {
    return reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(chunk_.data());
  }
  [[nodiscard]] Chunk pages(std::size_t first, std::size_t count) const {
    return chunk_.subspan(first << page_bits_, count << page_bits_);
  }
  [[nodiscard]] bool set_writable(std::size_t first, std::size_t count, bool writable) const;
  void make_alias(std::size_t used_bytes);
  void protect_more(std::size_t used_bytes);
  void protect_written(std::vector<Chunk>& unprotected);
  void forget_protection();
  void forget_written();

  Chunk chunk_;
  unsigned page_bits_ = std::countr_zero(page_size());
  std::size_t protected_pages_ = 0;  ///< From the start, apart from those that are written.
  std::vector<bool> is_written_;
  std::vector<std::size_t> written_;
  std::vector<std::size_t> written_before_;
  unsigned hot_images_ = 0;

  std::size_t used_before_ = 0;
  unsigned images_at_that_size_ = 0;

  Alias alias_;
  std::size_t misses_ = 0;
  unsigned aliases_tried_ = 0;
};

}  // namespace recant::image

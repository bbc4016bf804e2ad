#pragma once

#include <cstddef>
#include <memory>
#include <unordered_map>
#include <vector>

#include "image/chunks.hpp"

namespace recant::image {

std::size_t page_size();

/// What pages held when an image was taken, by address. It has only those that were written since.
using PageLog = std::unordered_map<std::byte*, std::unique_ptr<std::byte[]>>;

/// Finds out which pages of a large chunk are written, by write-protecting them. Each page that was ever in
/// use at a checkpoint is either protected or in the log of the newest image, if there is one.
class TrackedChunk {
 public:
  explicit TrackedChunk(Chunk chunk) : chunk_(chunk) {}
  TrackedChunk(const TrackedChunk&) = delete;
  TrackedChunk& operator=(const TrackedChunk&) = delete;
  ~TrackedChunk();

  /// For a new image, whose log is `log`. The cost depends on the pages that were written since the last.
  /// Throws std::bad_alloc.
  void protect(std::size_t used_bytes, PageLog& log);

  /// True if a write to `address` would fault.
  [[nodiscard]] bool protects(const void* address) const;
  /// Logs the page of a protected `address`, and lets it be written. `log` is null if there is no image.
  void open(const void* address, PageLog* log);
  void open_all(PageLog* log);

  /// True if no page is protected.
  [[nodiscard]] bool is_open() const { return protected_pages_ == 0; }

 private:
  [[nodiscard]] std::size_t page_of(const void* address) const;
  [[nodiscard]] bool set_writable(std::size_t first, std::size_t count, bool writable) const;
  void log_page(std::size_t page, PageLog& log) const;
  void log_all(PageLog& log) const;
  void forget_written();

  Chunk chunk_;
  std::size_t pages_ever_used_ = 0;
  std::size_t protected_pages_ = 0;  ///< From the start, apart from those that are written.
  std::vector<bool> is_written_;
  std::vector<std::size_t> written_;
  std::vector<std::size_t> written_before_;
  unsigned hot_images_ = 0;
};

}  // namespace recant::image

#pragma once

#include <cstddef>

#include "image/chunks.hpp"

namespace recant::image {

/// A second mapping of a chunk's memory, which stays writable while the chunk is protected.
///
/// Only shared memory can be mapped twice, so the chunk's pages are replaced by shared ones, and later by
/// private ones again. A forked child would write to its parent's heap through those, so it gets neither
/// mapping.
class Alias {
 public:
  Alias() = default;
  Alias(const Alias&) = delete;
  Alias& operator=(const Alias&) = delete;
  ~Alias() { RECANT_ASSERT(start_ == nullptr); }

  /// Keeps the first `kept` bytes, and leaves the chunk writable. Returns false, with nothing changed, if the
  /// system refuses.
  bool make(Chunk chunk, std::size_t kept);
  /// Likewise. Throws std::bad_alloc.
  void remove(Chunk chunk, std::size_t kept);

  /// Null if there is none.
  [[nodiscard]] std::byte* start() const { return start_; }

 private:
  std::byte* start_ = nullptr;
};

}  // namespace recant::image

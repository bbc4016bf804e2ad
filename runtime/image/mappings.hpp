#pragma once

#include <cstdint>
#include <vector>

#include "image/process_blocks.hpp"

namespace recant::image {

/// The memory that an actor has mapped for itself. No image holds it: a mapping may be a file, or reserve far
/// more than it uses. So a rollback over one that can be written draws a warning.
class Mappings {
 public:
  /// What an image holds: how many had been made.
  using Saved = std::uint64_t;

  void add(Bytes memory, bool is_writable) { live_.push_back({memory, made_++, is_writable}); }
  /// Forgets those that `memory` covers.
  void remove(Bytes memory);
  /// True if `address` was mapped after the newest image, so that no rollback brings back a pointer to it.
  [[nodiscard]] bool is_unsaved(const void* address) const;

  Saved save() { return saved_ = made_; }
  /// Returns true, once, if the warning is due.
  [[nodiscard]] bool restore(Saved saved);

  [[nodiscard]] bool empty() const { return live_.empty(); }

 private:
  struct Mapping {
    Bytes memory;
    std::uint64_t serial;
    bool is_writable;
  };

  std::vector<Mapping> live_;
  std::uint64_t made_ = 0;
  Saved saved_ = 0;
  bool has_warned_ = false;
};

}  // namespace recant::image

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace recant::image {

/// Chooses for the chunks of a middle-sized heap. To copy them costs a few microseconds for each image. To
/// track them costs nothing while barriers see the stores, and more than a copy for each fault. So an actor
/// that has copied much tries tracking, and keeps to it for as long as it pays.
class CopyOrTrack {
 public:
  /// For each image. `bytes`: how much of the heap is at stake.
  bool should_track(std::size_t bytes) {
    if (is_tracking_) {
      balance_ = std::min(balance_ + static_cast<std::int64_t>(bytes), 2 * allowance);
      if (balance_ >= 0) return true;
      is_tracking_ = false;
      failures_ = std::min(failures_ + 1, most_failures);
    }
    if (bytes >= least_bytes) balance_ += static_cast<std::int64_t>(bytes);
    if (balance_ < allowance << 2 * (failures_ + 1)) return false;
    balance_ = allowance;
    return is_tracking_ = true;
  }

  void note_fault() {
    if (is_tracking_) balance_ -= cost_of_fault;
  }

 private:
  // Costs are in bytes copied.
  static constexpr std::int64_t cost_of_fault = std::int64_t{256} * 1024;
  static constexpr std::int64_t allowance = 16 * cost_of_fault;
  static constexpr std::size_t least_bytes = std::size_t{8} * 1024;
  static constexpr int most_failures = 6;

  std::int64_t balance_ = 0;
  int failures_ = 0;
  bool is_tracking_ = false;
};

}  // namespace recant::image

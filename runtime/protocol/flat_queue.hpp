#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/assert.hpp"

namespace recant::protocol {

/// A sequence that grows at the back and is consumed at either end. Unlike std::deque it is contiguous, and
/// an empty one owns no memory, which matters with 100,000 actors.
template <class T>
class FlatQueue {
 public:
  [[nodiscard]] bool empty() const { return first_ == items_.size(); }
  [[nodiscard]] std::size_t size() const { return items_.size() - first_; }
  [[nodiscard]] T* begin() { return items_.data() + first_; }
  [[nodiscard]] T* end() { return items_.data() + items_.size(); }
  [[nodiscard]] const T* begin() const { return items_.data() + first_; }
  [[nodiscard]] const T* end() const { return items_.data() + items_.size(); }
  [[nodiscard]] const T& operator[](std::size_t index) const {
    RECANT_ASSERT(index < size());
    return items_[first_ + index];
  }

  void push_back(const T& item) {
    if (items_.size() == items_.capacity() && first_ > size()) {
      items_.erase(items_.begin(), items_.begin() + static_cast<std::ptrdiff_t>(first_));
      first_ = 0;
    }
    items_.push_back(item);
  }

  void drop_front(std::size_t count) {
    RECANT_ASSERT(count <= size());
    first_ += count;
    if (empty()) clear();
  }

  void drop_back(std::size_t count) {
    RECANT_ASSERT(count <= size());
    if (count > 0 && count == size()) return clear();
    items_.resize(items_.size() - count);
  }

  /// Closes the gap from the front, so the cost is that of having searched up to `index`.
  void erase(std::size_t index) {
    std::move_backward(begin(), begin() + index, begin() + index + 1);
    drop_front(1);
  }

  void clear() {
    if (items_.capacity() > always_kept) [[unlikely]]
      give_up_storage();
    items_.clear();
    first_ = 0;
  }

 private:
  static constexpr std::size_t always_kept = 1024;
  static constexpr std::size_t most_kept = 65536;

  /// Storage that was just filled is likely to be filled again, and fresh pages are slow to touch.
  [[gnu::noinline]] void give_up_storage() {
    if (items_.capacity() > most_kept || 4 * items_.size() <= items_.capacity()) items_ = std::vector<T>();
  }

  std::vector<T> items_;
  std::size_t first_ = 0;
};

}  // namespace recant::protocol

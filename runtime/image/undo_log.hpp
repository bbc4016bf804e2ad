#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

namespace recant::image {

std::size_t page_size();

/// What protected memory held before it was written, between one image and the next.
///
/// A barrier logs a few bytes, and only while their page is protected. A fault logs the page, and opens it.
/// So the stores to a page are older than its copy, and are undone after it, newest first.
struct UndoLog {
  struct Store {
    static constexpr std::size_t most_bytes = 16;

    std::byte* address;  ///< The bytes lie in one page.
    std::size_t size;
    std::array<std::byte, most_bytes> bytes;
  };

  std::vector<Store> stores;
  std::unordered_map<std::byte*, std::unique_ptr<std::byte[]>> pages;

  [[nodiscard]] bool empty() const { return stores.empty() && pages.empty(); }
  /// A store to such a page must not be logged: undoing it would spoil the older copy.
  [[nodiscard]] bool has_page_of(std::byte* address) const {
    return !pages.empty() &&
           pages.contains(address - reinterpret_cast<std::uintptr_t>(address) % page_size());
  }
  void add_page(std::byte* page);
  /// Takes in the log that followed this one.
  void absorb(UndoLog& newer);
  void clear();
};

}  // namespace recant::image

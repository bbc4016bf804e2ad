#pragma once

#include <cstddef>
#include <span>

namespace recant::runtime {

/// The blocks that process code has allocated. They are noted only under RECANT_CHECK_POINTERS. While an
/// object of this class lives, other threads can free none of them, and this thread's allocations are not
/// noted.
class ProcessBlocks {
 public:
  static void note(void* block, std::size_t size) noexcept {
    if (enabled_) [[unlikely]]
      add(block, size);
  }
  static void forget(void* block) noexcept {
    if (enabled_) [[unlikely]]
      remove(block);
  }

  ProcessBlocks();
  ProcessBlocks(const ProcessBlocks&) = delete;
  ProcessBlocks& operator=(const ProcessBlocks&) = delete;
  ~ProcessBlocks();

  /// Empty if there is none.
  [[nodiscard]] std::span<const std::byte> containing(const void* address) const;

 private:
  /// Runs before the program's static initialisers, which may allocate what its globals point to.
  [[gnu::constructor(101)]] static void enable_if_asked();
  static void add(void* block, std::size_t size) noexcept;
  static void remove(void* block) noexcept;

  static bool enabled_;
};

}  // namespace recant::runtime

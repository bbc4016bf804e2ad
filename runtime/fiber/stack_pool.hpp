#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

namespace recant::runtime {

/// Gives back the memory of whole stacks. Without their guards the kernel can free their page tables too.
void discard_stacks(std::span<std::byte> pages);

/// Below a stack lies its guard. The upper part of that may be a *reserve*, which can be lent to the stack,
/// so that code which must not be cut short survives an overflow.
struct Stack {
#if defined(__x86_64__)
  static constexpr std::size_t page_bytes = std::size_t{4} * 1024;
  /// An odd number of pages, so that the tops of stacks in a row fall into all the sets of the TLB.
  static constexpr std::size_t guard_page_bytes = 5 * page_bytes;
#else
  static constexpr std::size_t page_bytes = std::size_t{64} * 1024;  // The largest that a kernel may have.
  static constexpr std::size_t guard_page_bytes = page_bytes;
#endif

  std::byte* bottom = nullptr;  ///< The guard lies below it.
  std::byte* top = nullptr;
  bool has_guard_page = false;  ///< If not, `set_guard_page` must raise the guard while the stack is in use.
  bool has_markers = false;     ///< Its guard is no mapping of its own.
  bool is_in_reserve = false;   ///< `bottom` has been lowered by `reserve_bytes`.
  std::uint32_t reserve_bytes = 0;

  explicit operator bool() const { return bottom != nullptr; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(top - bottom); }
  /// Where it ends without the reserve.
  [[nodiscard]] std::byte* limit() const { return bottom + (is_in_reserve ? reserve_bytes : 0); }
  [[nodiscard]] std::byte* guard() const { return limit() - reserve_bytes - guard_page_bytes; }
  /// As it was asked for: the top of most stacks lies a little lower.
  [[nodiscard]] std::size_t nominal_size() const {
    return (static_cast<std::size_t>(top - limit()) + page_bytes - 1) & -page_bytes;
  }
  [[nodiscard]] bool contains(const void* address) const { return address >= bottom && address < top; }
  [[nodiscard]] bool guard_page_contains(const void* address) const {
    return bottom != nullptr && address >= guard() && address < bottom;
  }
  /// Returns false if the kernel refuses.
  [[nodiscard]] bool set_guard_page(bool raised) const;
  /// From its guard to the next one's.
  [[nodiscard]] std::span<std::byte> pages() const { return {guard(), limit() + nominal_size()}; }
  /// For one whose pages have been given back whole. Returns false if the kernel refuses.
  [[nodiscard]] bool renew_guard() const;
  /// Safe in a signal handler. The reserve may be taken back only while nothing runs on the stack.
  void lend_reserve(bool lent);
};

/// Hands out guarded stacks, more of them than a process may have mappings. Linux 6.13 has guard pages that
/// are no mappings. On older kernels each guard costs two, so stacks past a budget are guarded only while
/// they run.
class StackPool {
 public:
  struct GuardPages {
    bool use_markers = true;
    std::size_t budget = 16384;  ///< Half of the default vm.max_map_count.
  };

  /// A stack as large as a thread's takes no more memory than a small one, except for a page table of its
  /// own. That would almost double an idle actor. So only as many actors get one as a process might have
  /// threads.
  struct Sizes {
    std::size_t bytes;
    std::size_t large_count = 0;

    static constexpr std::size_t large_bytes = std::size_t{8} << 20U;
    static Sizes by_default();
  };

  StackPool(Sizes sizes, GuardPages guard_pages);
  StackPool(const StackPool&) = delete;
  StackPool& operator=(const StackPool&) = delete;
  ~StackPool();

  /// Gives each stack a reserve from now on. Call it while there is no pool.
  static void keep_reserves();

  /// Throws std::bad_alloc.
  Stack acquire();
  void release(Stack stack);
  [[nodiscard]] bool contains(const void* address);
  /// How many it has made.
  [[nodiscard]] std::size_t count() const { return carved_.load(std::memory_order_relaxed); }

 private:
  /// Returns false if the kernel refuses.
  bool add_arena(std::size_t stack_bytes, std::size_t count);
  Stack carve();

  Sizes sizes_;  ///< Counts the large stacks down.
  std::size_t stride_ = 0;
  std::mutex mutex_;
  GuardPages guard_pages_;
  std::vector<std::span<std::byte>> arenas_;
  std::span<std::byte> uncarved_;
  std::atomic<std::size_t> carved_ = 0;
  std::vector<Stack> large_;      ///< Free, and larger than the rest.
  std::vector<Stack> warm_;       ///< Free, with their pages.
  std::vector<Stack> cold_;       ///< Free, without.
  std::vector<Stack> unguarded_;  ///< Free, and slow to run on.
};

}  // namespace recant::runtime

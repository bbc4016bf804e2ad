#pragma once

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstddef>

namespace recant::image {

/// A large array of zeros, mapped at its first use, of which only the pages that are written take memory. As
/// a global it would slow down each search of the globals.
template <class T, std::size_t Size>
class SparseTable {
 public:
  /// Null if it has not been used.
  [[nodiscard]] T* find() const noexcept { return items_.load(std::memory_order_acquire); }

  /// Null if memory has run out. It may be called from `malloc`, before a sanitizer's `mmap` is ready.
  T* get() noexcept {
    T* known = find();
    if (known != nullptr) [[likely]]
      return known;
    const long address = syscall(SYS_mmap, nullptr, Size * sizeof(T), PROT_READ | PROT_WRITE,
                                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1L, 0L);
    if (address == -1) return nullptr;
    syscall(SYS_madvise, address, Size * sizeof(T), MADV_NOHUGEPAGE);
    if (items_.compare_exchange_strong(known, reinterpret_cast<T*>(address))) return find();
    syscall(SYS_munmap, address, Size * sizeof(T));
    return known;
  }

 private:
  std::atomic<T*> items_ = nullptr;
};

}  // namespace recant::image

#include "image/alias.hpp"

#include <sys/mman.h>

#include <atomic>
#include <cstring>
#include <new>
#include <utility>

namespace recant::image {
namespace {

/// Each takes up to three mappings, and a process has only vm.max_map_count.
constexpr std::size_t most_aliases = 4096;
constinit std::atomic<std::size_t> aliases = 0;

constexpr int readable_and_writable = PROT_READ | PROT_WRITE;

}  // namespace

bool Alias::make(Chunk chunk, std::size_t kept) {
  RECANT_ASSERT(start_ == nullptr && kept <= chunk.size());
  if (aliases >= most_aliases) return false;
  const std::size_t size = chunk.size();
  void* const alias =
      mmap(nullptr, size, readable_and_writable, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (alias == MAP_FAILED) return false;
  // With an old size of zero, mremap maps the same pages again.
  void* const twin =
      madvise(alias, size, MADV_DONTFORK) == 0 ? mremap(alias, 0, size, MREMAP_MAYMOVE) : MAP_FAILED;
  if (twin != MAP_FAILED) {
    populate(Chunk(static_cast<std::byte*>(alias), kept));
    std::memcpy(alias, chunk.data(), kept);
    if (mremap(twin, size, size, MREMAP_MAYMOVE | MREMAP_FIXED, chunk.data()) != MAP_FAILED) {
      populate(chunk.first(kept));
      start_ = static_cast<std::byte*>(alias);
      ++aliases;
      return true;
    }
    munmap(twin, size);
  }
  munmap(alias, size);
  return false;
}

void Alias::remove(Chunk chunk, std::size_t kept) {
  RECANT_ASSERT(start_ != nullptr && kept <= chunk.size());
  if (mmap(chunk.data(), chunk.size(), readable_and_writable, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1,
           0) == MAP_FAILED)
    throw std::bad_alloc();
  std::memcpy(chunk.data(), start_, kept);
  munmap(std::exchange(start_, nullptr), chunk.size());
  --aliases;
}

}  // namespace recant::image

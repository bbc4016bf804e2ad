#include "image/chunks.hpp"

#include <sys/mman.h>

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <mutex>
#include <utility>

#include "base/sanitizers.hpp"
#include "image/sparse_table.hpp"

namespace recant::image {
namespace {

constexpr unsigned region_bits = 22;
constexpr unsigned address_bits = 48;
constexpr std::size_t region_bytes = std::size_t{1} << region_bits;

/// Chunks of 2 KiB, 8 KiB, ... 2 MiB are cut from regions and reused. Larger ones are mapped one by one.
constexpr std::size_t pooled_sizes = 6;
constexpr std::size_t largest_pooled = smallest_chunk << 2 * (pooled_sizes - 1);
constexpr std::size_t warm_bytes_per_pool = std::size_t{16} << 20U;

/// One bit for each region of the address space.
constexpr std::size_t region_words = (std::size_t{1} << (address_bits - region_bits)) / 64;
constinit SparseTable<std::uint64_t, region_words> regions;

/// Where the last regions were mapped.
constinit std::atomic<std::byte*> lowest_region = nullptr;

struct FreeChunk {
  FreeChunk* next;
};

struct Pool {
  std::mutex mutex;
  FreeChunk* free = nullptr;
  std::size_t free_bytes = 0;
  Chunk uncut;
};

constinit std::array<Pool, pooled_sizes> pools;

void mark(Chunk mapped, bool ours) {
  const std::size_t first = reinterpret_cast<std::uintptr_t>(mapped.data()) >> region_bits;
  for (std::size_t region = first; region < first + mapped.size() / region_bytes; ++region) {
    const std::uint64_t bit = std::uint64_t{1} << region % 64;
    const std::atomic_ref word(regions.find()[region / 64]);
    ours ? word.fetch_or(bit) : word.fetch_and(~bit);
  }
}

std::byte* map_near(std::byte* wish, std::size_t bytes) {
  void* const mapping = mmap(wish, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return mapping != MAP_FAILED ? static_cast<std::byte*>(mapping) : nullptr;
}

std::size_t distance_to_region(const std::byte* address) {
  return -reinterpret_cast<std::uintptr_t>(address) & (region_bytes - 1);
}

Chunk map_regions(std::size_t bytes) {
  bytes = (bytes + region_bytes - 1) & -region_bytes;
  if (regions.get() == nullptr) return {};
  // Regions that lie side by side count as one mapping, and a process has only vm.max_map_count of those.
  std::byte* const lowest = lowest_region;
  std::byte* start =
      map_near(reinterpret_cast<std::uintptr_t>(lowest) > bytes ? lowest - bytes : nullptr, bytes);
  if (start != nullptr && distance_to_region(start) != 0) {
    munmap(start, bytes);
    std::byte* const wider = map_near(nullptr, bytes + region_bytes);
    if (wider == nullptr) return {};
    start = wider + distance_to_region(wider);
    if (start != wider) munmap(wider, distance_to_region(wider));
    munmap(start + bytes, region_bytes - distance_to_region(wider));
  }
  if (start == nullptr) return {};
  lowest_region = start;
  const Chunk mapped(start, bytes);
  mark(mapped, true);
  return mapped;
}

std::size_t pool_for(std::size_t bytes) { return (std::bit_width((bytes - 1) / smallest_chunk) + 1U) / 2; }

}  // namespace

Chunk acquire_chunk(std::size_t bytes) noexcept {
  if (bytes > largest_pooled) return map_regions(bytes);
  const std::size_t size = smallest_chunk << 2 * pool_for(bytes);
  Pool& pool = pools[pool_for(bytes)];
  const std::scoped_lock lock(pool.mutex);
  if (pool.free != nullptr) {
    pool.free_bytes -= size;
    return {reinterpret_cast<std::byte*>(std::exchange(pool.free, pool.free->next)), size};
  }
  if (pool.uncut.empty()) pool.uncut = map_regions(region_bytes);
  if (pool.uncut.empty()) return {};
  return std::exchange(pool.uncut, pool.uncut.subspan(size)).first(size);
}

void release_chunk(Chunk chunk) noexcept {
  RECANT_ASSERT(is_chunk_memory(chunk.data()));
  runtime::unpoison(chunk.data(), chunk.size());
  if (chunk.size() > largest_pooled) {
    mark(chunk, false);
    munmap(chunk.data(), chunk.size());
    return;
  }
  Pool& pool = pools[pool_for(chunk.size())];
  const std::scoped_lock lock(pool.mutex);
  constexpr std::size_t whole_pages = std::size_t{64} * 1024;
  if (pool.free_bytes > warm_bytes_per_pool && chunk.size() >= whole_pages)
    madvise(chunk.data(), chunk.size(), MADV_DONTNEED);
  pool.free = ::new (chunk.data()) FreeChunk{pool.free};
  pool.free_bytes += chunk.size();
}

void populate(Chunk part) noexcept {
  constexpr int madvise_populate_read = 22;  // Newer than some C libraries' headers.
  madvise(part.data(), part.size(), madvise_populate_read);
}

bool is_chunk_memory(const void* address) noexcept {
  const std::size_t region = reinterpret_cast<std::uintptr_t>(address) >> region_bits;
  std::uint64_t* const words = regions.find();
  return words != nullptr && region / 64 < region_words &&
         (std::atomic_ref(words[region / 64]).load(std::memory_order_relaxed) >> region % 64 & 1U) != 0;
}

}  // namespace recant::image

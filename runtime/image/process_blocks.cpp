// The map has one byte for each 16 of memory. Where a block begins, that byte holds its length in words and
// its keeper. A long block continues its length in the following bytes, which are its own; those have their
// top bit set.
#include "image/process_blocks.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "image/sparse_table.hpp"

namespace recant::image {
namespace {

constexpr std::size_t granule_bytes = 16;
constexpr std::size_t leaf_granules = std::size_t{1} << 22U;
constexpr std::size_t leaf_count = (std::size_t{1} << 48U) / granule_bytes / leaf_granules;
constexpr std::size_t most_granules_back = 256;

constexpr std::uint8_t long_block = 63;
constexpr std::uint8_t of_c_library = 64;
constexpr std::uint8_t continued = 128;
constexpr unsigned digit_bits = 7;
constexpr unsigned digits = 7;

using Entry = std::atomic<std::uint8_t>;
using Leaf = SparseTable<Entry, leaf_granules>;

constinit SparseTable<Leaf, leaf_count> leaves;
constinit std::mutex freezer;
constinit std::atomic<bool> is_frozen = false;
constinit std::atomic<bool> have_changed = true;

std::size_t granule_of(const void* address) {
  return reinterpret_cast<std::uintptr_t>(address) / granule_bytes;
}
bool is_aligned(const void* address) {
  return reinterpret_cast<std::uintptr_t>(address) % granule_bytes == 0;
}

Entry* find_entry(std::size_t granule) {
  const Leaf* const all = leaves.find();
  Entry* const leaf =
      all != nullptr && granule / leaf_granules < leaf_count ? all[granule / leaf_granules].find() : nullptr;
  return leaf != nullptr ? leaf + granule % leaf_granules : nullptr;
}

std::uint8_t read_entry(std::size_t granule) {
  const Entry* const entry = find_entry(granule);
  return entry != nullptr ? entry->load() : 0;
}

/// Returns false if memory has run out.
bool write_entry(std::size_t granule, std::size_t value) {
  Leaf* const all = leaves.get();
  Entry* const leaf =
      all != nullptr && granule / leaf_granules < leaf_count ? all[granule / leaf_granules].get() : nullptr;
  if (leaf != nullptr)
    leaf[granule % leaf_granules].store(static_cast<std::uint8_t>(value), std::memory_order_release);
  return leaf != nullptr;
}

/// It reads first, so that threads do not fight over the flag.
void note_change() {
  if (!have_changed.load(std::memory_order_relaxed)) have_changed = true;
}

bool begins_block(std::uint8_t entry) { return entry != 0 && entry < continued; }

Bytes block_at(std::size_t granule, std::uint8_t entry) {
  entry %= of_c_library;
  std::size_t words = entry != long_block ? entry : 0;
  for (unsigned digit = 0; entry == long_block && digit < digits; ++digit)
    words |= std::size_t{read_entry(granule + 1 + digit)} % continued << digit * digit_bits;
  return {reinterpret_cast<const std::byte*>(granule * granule_bytes), words * sizeof(void*)};
}

/// Calls `visit` with the index of each item of a sparse table that lies on a page which has been touched.
template <class T, class Visit>
void for_each_resident(T* items, std::size_t count, Visit visit) {
  constexpr std::size_t page_items = 4096 / sizeof(T);
  std::array<unsigned char, leaf_count * sizeof(Leaf) / 4096> resident{};
  if (items == nullptr || mincore(items, count * sizeof(T), resident.data()) != 0) return;
  for (std::size_t page = 0; page < count / page_items; ++page) {
    for (std::size_t item = 0; (resident[page] & 1U) != 0 && item < page_items; ++item)
      visit(page * page_items + item);
  }
}

}  // namespace

void note_process_block(const void* block, std::size_t size, Keeper keeper) noexcept {
  const std::size_t words = size / sizeof(void*);
  if (block == nullptr || words == 0 || !is_aligned(block)) return;
  const std::size_t granule = granule_of(block);
  for (unsigned digit = 0; words >= long_block && digit < digits; ++digit)
    write_entry(granule + 1 + digit, continued | (words >> digit * digit_bits) % continued);
  write_entry(granule,
              std::min<std::size_t>(words, long_block) | (keeper == Keeper::c_library ? of_c_library : 0U));
  note_change();
}

Noted forget_process_block(const void* block) noexcept {
  const std::size_t granule = granule_of(block);
  Entry* const entry = is_aligned(block) ? find_entry(granule) : nullptr;
  if (entry == nullptr || !begins_block(entry->load(std::memory_order_relaxed))) return {};
  // This writes the entry and then reads the flag; a search does it the other way round. So either the search
  // does not find the block, or this thread waits.
  const std::uint8_t first = entry->exchange(0);
  note_change();
  if (is_frozen) const std::scoped_lock thawed(freezer);
  const std::size_t size = block_at(granule, first).size();
  for (unsigned digit = 0; first % of_c_library == long_block && digit < digits; ++digit)
    write_entry(granule + 1 + digit, 0);
  return {size, first >= of_c_library ? Keeper::c_library : Keeper::program};
}

void thaw_blocks_in_child() noexcept { is_frozen = false; }

FrozenBlocks::FrozenBlocks() {
  freezer.lock();
  is_frozen = true;
}

FrozenBlocks::~FrozenBlocks() {
  is_frozen = false;
  freezer.unlock();
}

Bytes FrozenBlocks::containing(const void* address) const {
  const std::size_t granule = granule_of(address);
  if (granule < most_granules_back || find_entry(granule) == nullptr) return {};
  for (std::size_t back = 0; back < most_granules_back; ++back) {
    const std::uint8_t entry = read_entry(granule - back);
    if (!begins_block(entry)) continue;
    const Bytes block = block_at(granule - back, entry);
    return address < block.data() + block.size() ? block : Bytes();
  }
  return {};
}

bool FrozenBlocks::have_changed_lately() const { return have_changed.exchange(false); }

void FrozenBlocks::for_each_of_program(const std::function<void(Bytes)>& visit) const {
  for_each_resident(leaves.find(), leaf_count, [&](std::size_t leaf) {
    Entry* const entries = leaves.find()[leaf].find();
    if (entries == nullptr) return;
    for_each_resident(entries, leaf_granules, [&](std::size_t index) {
      const std::uint8_t entry = entries[index];
      if (begins_block(entry) && entry < of_c_library) visit(block_at(leaf * leaf_granules + index, entry));
    });
  });
}

}  // namespace recant::image

#include "image/heap.hpp"

#include <algorithm>
#include <cstdint>
#include <new>
#include <numeric>
#include <ranges>

#include "base/sanitizers.hpp"

namespace recant::image {
namespace {

constexpr std::size_t largest_growth = std::size_t{64} << 20U;
constexpr std::size_t largest_request = std::size_t{1} << 46U;
constexpr std::size_t smallest_worth_a_fault = 4096;

std::size_t growth_after(Chunk chunk) { return std::min(4 * chunk.size(), largest_growth); }

/// With room to move an over-aligned payload up, and to leave a free block before it.
std::size_t block_size_for(std::size_t bytes, std::size_t alignment) {
  const std::size_t slack = alignment > Block::alignment ? alignment + Block::smallest : 0;
  return std::max(Block::smallest, (bytes + Block::header_bytes + Block::alignment - 1) & -Block::alignment) +
         slack;
}

}  // namespace

void* Heap::allocate(std::size_t bytes, std::size_t alignment) noexcept {
  if (chunks_.empty() || (bytes | alignment) >= largest_request) return nullptr;
  return barrier_ == nullptr ? allocate(bytes, alignment, PlainStore())
                             : allocate_through_barrier(bytes, alignment);
}

[[gnu::noinline]] void* Heap::allocate_through_barrier(std::size_t bytes, std::size_t alignment) noexcept {
  return allocate(bytes, alignment, BarrierStore{*barrier_});
}

template <class Store>
void* Heap::allocate(std::size_t bytes, std::size_t alignment, Store store) noexcept {
  Block* block = take(block_size_for(bytes, alignment), store);
  if (block == nullptr) return nullptr;
  if (alignment > Block::alignment) block = align(block, alignment, store);
  ++state().blocks;
  if (runtime::under_asan()) [[unlikely]] {
    runtime::poison(block, block->size() + Block::header_bytes);
    runtime::unpoison(block->payload(), bytes);
  }
  return block->payload();
}

/// A small block on a protected page costs a fault, so it is left alone for as long as the heap can afford
/// that.
bool Heap::is_worth_reusing(const Block& block, std::size_t size) const noexcept {
  return size >= smallest_worth_a_fault || !barrier_->is_protected(&block) || has_much_unused();
}

bool Heap::has_much_unused() const noexcept {
  std::size_t total = 0;
  for (std::size_t index = 0; index < chunks_.size(); ++index) total += used(index).size();
  return 3 * state().free.bytes() > total;
}

template <class Store>
Block* Heap::take(std::size_t size, Store store) noexcept {
  State& heap = state();
  Block* const unused = heap.free.find(size);
  if (unused != nullptr && (std::is_same_v<Store, PlainStore> || is_worth_reusing(*unused, size))) {
    heap.free.remove(unused, store);
    const std::size_t rest = unused->size() - size;
    store(unused->header, unused->header_for(rest < Block::smallest ? size + rest : size));
    if (rest < Block::smallest) {
      store(unused->after()->header, unused->after()->header & ~Block::follows_free);
    } else {
      heap.free.add(unused->after(), rest, store);
    }
    return unused;
  }
  const auto room = static_cast<std::size_t>(heap.end - heap.top);
  if (room < size) return nullptr;
  Block* const block = Block::at(heap.top);
  store(block->header, room - size < Block::smallest ? room : size);
  heap.top += block->size();
  return block;
}

template <class Store>
Block* Heap::align(Block* block, std::size_t alignment, Store store) noexcept {
  const auto earliest = reinterpret_cast<std::uintptr_t>(block->payload()) + Block::smallest;
  const std::size_t lead = Block::smallest + (-earliest & (alignment - 1));
  Block* const aligned = Block::at(block->bytes() + lead);
  store(aligned->header, block->size() - lead);
  state().free.add(block, lead, store);
  return aligned;
}

bool Heap::free(void* payload) noexcept {
  Block* const block = Block::of(payload);
  if (block->has(Block::is_free)) return false;
  runtime::poison(block, block->size());
  --state().blocks;
  barrier_ == nullptr ? give_back(block, PlainStore()) : give_back_through_barrier(block);
  return true;
}

[[gnu::noinline]] void Heap::give_back_through_barrier(Block* block) noexcept {
  give_back(block, BarrierStore{*barrier_});
}

template <class Store>
void Heap::give_back(Block* block, Store store) noexcept {
  // The mark stays behind if the block is merged, and gives a second free away.
  store(block->header, block->header | Block::is_free);
  State& heap = state();
  Block* const next = block->after();
  std::size_t size = block->size();
  if (block->has(Block::follows_free)) {
    block = block->before();
    heap.free.remove(block, store);
    size += block->size();
  }
  if (next->bytes() == heap.top) {
    heap.top = block->bytes();
    return;
  }
  if (next->has(Block::is_free)) {
    heap.free.remove(next, store);
    size += next->size();
  }
  heap.free.add(block, size, store);
}

std::size_t Heap::usable_size(void* payload) noexcept {
  const std::size_t size = Block::of(payload)->size() - Block::header_bytes;
  runtime::unpoison(payload, size);
  return size;
}

std::byte* Heap::first_block(std::size_t index) const {
  const std::size_t state_bytes = (sizeof(State) + Block::alignment - 1) & -Block::alignment;
  return chunks_[index].data() + (index == 0 ? state_bytes : 0) + Block::alignment - Block::header_bytes;
}

bool Heap::grow(std::size_t bytes, std::size_t alignment) noexcept {
  if ((bytes | alignment) >= largest_request) return false;
  try {
    chunks_.reserve(chunks_.size() + 1);
  } catch (const std::bad_alloc&) {
    return false;
  }
  // The first chunk is always small: the allocator's state changes all the time, and is best simply copied.
  const std::size_t needed =
      chunks_.empty() ? smallest_chunk : block_size_for(bytes, alignment) + Block::alignment;
  const std::size_t growth = chunks_.empty() ? 0 : growth_after(chunks_.back());
  Chunk chunk = acquire_chunk(std::max(needed, growth));
  if (chunk.empty()) chunk = acquire_chunk(needed);
  if (chunk.empty()) return false;

  if (chunks_.empty()) {
    ::new (chunk.data()) State{};
  } else {
    State& heap = state();
    Block::at(heap.end)->header = 0;
    if (heap.top != heap.end)
      heap.free.add(Block::at(heap.top), static_cast<std::size_t>(heap.end - heap.top), PlainStore());
  }
  chunks_.push_back(chunk);
  state().top = first_block(chunks_.size() - 1);
  state().end = chunk.data() + chunk.size() - Block::header_bytes;
  return true;
}

bool Heap::contains(const void* address) const noexcept {
  return std::any_of(chunks_.rbegin(), chunks_.rend(), [&](Chunk chunk) {
    return address >= chunk.data() && address < chunk.data() + chunk.size();
  });
}

bool Heap::may_hold_block_at(const void* address) const {
  return std::ranges::any_of(std::views::iota(std::size_t{0}, chunks_.size()), [&](std::size_t index) {
    return address > first_block(index) && address < used(index).data() + used(index).size();
  });
}

std::vector<Chunk> Heap::blocks() const {
  std::vector<std::size_t> in_order(chunks_.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  std::ranges::sort(in_order, {}, [&](std::size_t index) { return chunks_[index].data(); });
  std::vector<Chunk> found;
  for (const std::size_t index : in_order) {
    const std::byte* const end = used(index).data() + used(index).size();
    for (Block* block = Block::at(first_block(index)); block->bytes() < end && block->size() > 0;
         block = block->after()) {
      if (!block->has(Block::is_free))
        found.emplace_back(block->payload(), block->size() - Block::header_bytes);
    }
  }
  return found;
}

Chunk Heap::used(std::size_t index) const {
  return index + 1 < chunks_.size() ? chunks_[index] : Chunk(chunks_[index].data(), state().top);
}

bool Heap::has_spare_chunk() const {
  const std::size_t count = chunks_.size();
  if (count < 2 || state().top != first_block(count - 1)) return false;
  return barrier_ == nullptr || chunks_.back().size() > growth_after(chunks_[count - 2]) || has_much_unused();
}

[[gnu::noinline]] void Heap::drop_spare_chunk() {
  RECANT_ASSERT(has_spare_chunk());
  keep_chunks(chunks_.size() - 1);
  State& heap = state();
  heap.top = heap.end = chunks_.back().data() + chunks_.back().size() - Block::header_bytes;
  if (!Block::at(heap.end)->has(Block::follows_free)) return;
  Block* const last = Block::at(heap.end)->before();
  heap.free.remove(last, PlainStore());
  heap.top = last->bytes();
}

void Heap::keep_chunks(std::size_t count) {
  for (; chunks_.size() > count; chunks_.pop_back()) release_chunk(chunks_.back());
}

void Heap::reset() {
  if (has_blocks()) chunks_.clear();
  keep_chunks(0);
}

}  // namespace recant::image

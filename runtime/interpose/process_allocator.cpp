#include "interpose/process_allocator.hpp"

#include <algorithm>
#include <cstring>

#include "base/toolchain.hpp"
#include "image/process_blocks.hpp"
#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

/// From here on `calloc` is the quicker way to zeros, and may not even touch the pages.
constexpr std::size_t smallest_for_calloc = 4096;

constinit Next<void*(std::size_t)> next_malloc("malloc");
constinit Next<void*(std::size_t, std::size_t)> next_calloc("calloc");
constinit Next<void*(void*, std::size_t)> next_realloc("realloc");
constinit Next<void(void*)> next_free("free");
constinit Next<int(void**, std::size_t, std::size_t)> next_posix_memalign("posix_memalign");
constinit Next<std::size_t(void*)> next_usable_size("malloc_usable_size");

}  // namespace

void* allocate_for_process(Wanted wanted, bool noted) noexcept {
  bool needs_zeros = wanted.zeroed || noted;
  void* block = nullptr;
  if (wanted.alignment > default_alignment) [[unlikely]] {
    if ((*next_posix_memalign)(&block, wanted.alignment, wanted.size) != 0) return nullptr;
  } else if (needs_zeros && wanted.size >= smallest_for_calloc) {
    block = (*next_calloc)(1, wanted.size);
    needs_zeros = false;
  } else {
    block = (*next_malloc)(wanted.size);
  }
  if (block != nullptr && needs_zeros) std::memset(block, 0, wanted.size);
  if (noted)
    image::note_process_block(
        block, wanted.size,
        runtime::is_c_library(wanted.caller) ? image::Keeper::c_library : image::Keeper::program);
  return block;
}

void* reallocate_for_process(void* block, std::size_t size) noexcept {
  const auto [noted, keeper] = image::forget_process_block(block);
  const std::size_t kept = noted > 0 ? usable_size_for_process(block) : 0;
  auto* const moved = static_cast<std::byte*>((*next_realloc)(block, size));
  if (noted == 0) return moved;
  if (moved != nullptr && size > kept) std::memset(moved + kept, 0, size - kept);
  moved != nullptr ? image::note_process_block(moved, size, keeper)
                   : image::note_process_block(block, noted, keeper);
  return moved;
}

void free_for_process(void* block) noexcept {
  image::forget_process_block(block);
  (*next_free)(block);
}

std::size_t usable_size_for_process(void* block) noexcept { return (*next_usable_size)(block); }

}  // namespace recant::interpose

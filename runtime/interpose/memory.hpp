// Decides whose memory an allocation is. Actor code is served by the running actor's heap, and process code
// by the C library. A block is freed by its address, whoever frees it.
#pragma once

#include <cstddef>

// The linker's --wrap gives these names to the C library's functions.
extern "C" {
void* __real_malloc(std::size_t size);
void* __real_calloc(std::size_t count, std::size_t size);
void* __real_realloc(void* block, std::size_t size);
int __real_posix_memalign(void** block, std::size_t alignment, std::size_t size);
void __real_free(void* block);
std::size_t __real_malloc_usable_size(void* block);
}

namespace recant::interpose {

inline constexpr std::size_t default_alignment = alignof(std::max_align_t);

/// Returns null if memory has run out. `alignment` is a power of two.
void* allocate(std::size_t size, std::size_t alignment = default_alignment) noexcept;
void deallocate(void* block) noexcept;

/// Calls `free_block` now, unless the running actor is not final. Then a rollback may bring its pointer to
/// the process block back, so the call waits until it is.
void free_when_final(void* block, void (*free_block)(void*)) noexcept;

}  // namespace recant::interpose

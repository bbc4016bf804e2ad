// The allocator behind the program's own `malloc`. Call these as process code: it may lock, and ask the
// kernel.
#pragma once

#include "interpose/memory.hpp"

namespace recant::interpose {

/// `noted`: the block is one of the program's, which a search for pointers goes through.
void* allocate_for_process(Wanted wanted, bool noted) noexcept;
void* reallocate_for_process(void* block, std::size_t size) noexcept;
void free_for_process(void* block) noexcept;
std::size_t usable_size_for_process(void* block) noexcept;

}  // namespace recant::interpose

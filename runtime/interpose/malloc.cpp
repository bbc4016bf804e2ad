// The C library lets a program replace these, and then uses the replacements itself. memory.hpp says whose
// memory they hand out.
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "interpose/early.hpp"
#include "interpose/memory.hpp"

namespace recant::interpose {
namespace {

void* or_no_memory(void* block) {
  if (block == nullptr) errno = ENOMEM;
  return block;
}

/// Saturates, so that the allocation fails.
std::size_t product(std::size_t count, std::size_t size) {
  std::size_t total = 0;
  return __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total;
}

void* resize(void* block, std::size_t size, const void* caller) {
  if (block == nullptr) return or_no_memory(allocate({.size = size, .caller = caller}));
  if (size > 0) return or_no_memory(reallocate(block, size));
  deallocate(block);
  return nullptr;
}

void* allocate_aligned(std::size_t alignment, std::size_t size, const void* caller) {
  if (std::has_single_bit(alignment)) return or_no_memory(allocate({size, alignment, caller}));
  errno = EINVAL;
  return nullptr;
}

char* copy_text(const char* text, std::size_t length, const void* caller) {
  auto* const copy = static_cast<char*>(or_no_memory(allocate({.size = length + 1, .caller = caller})));
  if (copy != nullptr) *std::copy_n(text, length, copy) = '\0';
  return copy;
}

}  // namespace
}  // namespace recant::interpose

using namespace recant::interpose;

#define RECANT_CALLER __builtin_return_address(0)

extern "C" {

RECANT_UNCHECKED void* malloc(size_t size) noexcept {
  RECANT_UNTIL_READY(__interceptor_malloc(size));
  return or_no_memory(allocate({.size = size, .caller = RECANT_CALLER}));
}

RECANT_UNCHECKED void* calloc(size_t count, size_t size) noexcept {
  RECANT_UNTIL_READY(__interceptor_calloc(count, size));
  return or_no_memory(allocate({.size = product(count, size), .caller = RECANT_CALLER, .zeroed = true}));
}

void* realloc(void* block, size_t size) noexcept { return resize(block, size, RECANT_CALLER); }
[[gnu::weak]] void* reallocarray(void* block, size_t count, size_t size) noexcept {
  return resize(block, product(count, size), RECANT_CALLER);
}

void* aligned_alloc(size_t alignment, size_t size) noexcept {
  return allocate_aligned(alignment, size, RECANT_CALLER);
}
void* memalign(size_t alignment, size_t size) noexcept {
  return allocate_aligned(alignment, size, RECANT_CALLER);
}
void* valloc(size_t size) noexcept { return allocate_aligned(getpagesize(), size, RECANT_CALLER); }

void* pvalloc(size_t size) noexcept {
  const size_t page = getpagesize();
  return allocate_aligned(page, product(size / page + (size % page != 0 ? 1 : 0), page), RECANT_CALLER);
}

int posix_memalign(void** block, size_t alignment, size_t size) noexcept {
  if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
  void* const allocated = allocate({size, alignment, RECANT_CALLER});
  if (allocated == nullptr) return ENOMEM;
  *block = allocated;
  return 0;
}

RECANT_UNCHECKED void free(void* block) noexcept {
  RECANT_UNTIL_READY(__interceptor_free(block));
  deallocate(block);
}

size_t malloc_usable_size(void* block) noexcept { return usable_size(block); }

// Loans would do for these, but each image copies all loans, and a C library may hold millions of strings.
[[gnu::weak]] char* strdup(const char* text) noexcept {
  return copy_text(text, std::strlen(text), RECANT_CALLER);
}
[[gnu::weak]] char* strndup(const char* text, size_t most) noexcept {
  return copy_text(text, strnlen(text, most), RECANT_CALLER);
}

// Clang links its sanitizers first, so their weak definitions win over those above. They jump to these names,
// which a program may define.
void* __interceptor_reallocarray(void* block, size_t count, size_t size) noexcept {
  return resize(block, product(count, size), RECANT_CALLER);
}
char* __interceptor_strdup(const char* text) noexcept {
  return copy_text(text, std::strlen(text), RECANT_CALLER);
}
char* __interceptor_strndup(const char* text, size_t most) noexcept {
  return copy_text(text, strnlen(text, most), RECANT_CALLER);
}

}  // extern "C"

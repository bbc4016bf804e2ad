// The linker's --wrap sends the program's own calls of malloc and its family here, also those in headers,
// static libraries and function pointers. It leaves the C library's internal calls alone, and that is the
// point: its stream buffers, locales and thread data must stay with the process.
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <recant/rt/prelude.hpp>

#include "image/heap.hpp"
#include "interpose/memory.hpp"
#include "recovery/process_blocks.hpp"

using recant::image::is_chunk_memory;
using recant::interpose::deallocate;
using std::size_t;

namespace {

void* failing_with(int error) {
  errno = error;
  return nullptr;
}

void* allocate_or_null(size_t size, size_t alignment = recant::interpose::default_alignment) {
  if (!std::has_single_bit(alignment)) return failing_with(EINVAL);
  void* const block = recant::interpose::allocate(size, alignment);
  return block != nullptr ? block : failing_with(ENOMEM);
}

char* copy_text(const char* text, size_t length) {
  auto* const copy = static_cast<char*>(allocate_or_null(length + 1));
  if (copy != nullptr) *std::copy_n(text, length, copy) = '\0';
  return copy;
}

/// Moves text that the C library has allocated into the memory of the running code.
char* adopt(char* text, size_t length) {
  if (text == nullptr || !recant::rt::in_actor_code()) return text;
  char* const copy = copy_text(text, length);
  __real_free(text);
  return copy;
}

}  // namespace

extern "C" {

ssize_t __real_getdelim(char** line, size_t* capacity, int delimiter, FILE* file);
int __real_vasprintf(char** text, const char* format, va_list arguments);
char* __real_realpath(const char* path, char* resolved);

void* __wrap_malloc(size_t size) { return allocate_or_null(size); }
void* __wrap_aligned_alloc(size_t alignment, size_t size) { return allocate_or_null(size, alignment); }
void* __wrap_memalign(size_t alignment, size_t size) { return allocate_or_null(size, alignment); }
void* __wrap_valloc(size_t size) { return allocate_or_null(size, static_cast<size_t>(getpagesize())); }
void __wrap_free(void* block) { deallocate(block); }

int __wrap_posix_memalign(void** block, size_t alignment, size_t size) {
  if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
  void* const allocated = recant::interpose::allocate(size, alignment);
  if (allocated == nullptr) return ENOMEM;
  *block = allocated;
  return 0;
}

void* __wrap_calloc(size_t count, size_t size) {
  size_t total = 0;
  if (__builtin_mul_overflow(count, size, &total)) return failing_with(ENOMEM);
  if (!recant::rt::in_actor_code()) {
    void* const block = __real_calloc(count, size);
    recant::runtime::ProcessBlocks::note(block, total);
    return block;
  }
  void* const block = allocate_or_null(total);
  return block != nullptr ? std::memset(block, 0, total) : nullptr;
}

size_t __wrap_malloc_usable_size(void* block) {
  return is_chunk_memory(block) ? recant::image::Heap::usable_size(block) : __real_malloc_usable_size(block);
}

void* __wrap_realloc(void* block, size_t size) {
  if (block == nullptr) return allocate_or_null(size);
  if (size == 0) {
    deallocate(block);
    return nullptr;
  }
  const size_t old_size = __wrap_malloc_usable_size(block);
  const bool right_owner = is_chunk_memory(block) == recant::rt::in_actor_code();
  if (right_owner && size <= old_size && size >= old_size / 2) return block;
  // Room to spare keeps a caller that grows by small steps linear.
  void* const moved = allocate_or_null(size > old_size ? std::max(size, old_size + old_size / 4) : size);
  if (moved == nullptr) return nullptr;
  std::memcpy(moved, block, std::min(size, old_size));
  deallocate(block);
  return moved;
}

void* __wrap_reallocarray(void* block, size_t count, size_t size) {
  size_t total = 0;
  return __builtin_mul_overflow(count, size, &total) ? failing_with(ENOMEM) : __wrap_realloc(block, total);
}

char* __wrap_strdup(const char* text) { return copy_text(text, std::strlen(text)); }
char* __wrap_strndup(const char* text, size_t most) { return copy_text(text, strnlen(text, most)); }

int __wrap_vasprintf(char** text, const char* format, va_list arguments) {
  const int length = __real_vasprintf(text, format, arguments);
  if (length >= 0) *text = adopt(*text, static_cast<size_t>(length));
  return length >= 0 && *text != nullptr ? length : -1;
}

int __wrap_asprintf(char** text, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = __wrap_vasprintf(text, format, arguments);
  va_end(arguments);
  return length;
}

char* __wrap_realpath(const char* path, char* resolved) {
  char* const result = __real_realpath(path, resolved);
  return resolved == nullptr && result != nullptr ? adopt(result, std::strlen(result)) : result;
}

/// The C library would call its own realloc on the caller's buffer.
ssize_t __wrap_getdelim(char** line, size_t* capacity, int delimiter, FILE* file) {
  char* read = nullptr;
  size_t read_capacity = 0;
  ssize_t length = __real_getdelim(&read, &read_capacity, delimiter, file);
  const auto needed = static_cast<size_t>(length + 1);
  if (length >= 0 && (*line == nullptr || *capacity < needed)) {
    if (void* const grown = __wrap_realloc(*line, needed)) {
      *line = static_cast<char*>(grown);
      *capacity = needed;
    } else {
      length = -1;
    }
  }
  if (length >= 0) std::memcpy(*line, read, needed);
  __real_free(read);
  return length;
}

ssize_t __wrap___getdelim(char** line, size_t* capacity, int delimiter, FILE* file) {
  return __wrap_getdelim(line, capacity, delimiter, file);
}

ssize_t __wrap_getline(char** line, size_t* capacity, FILE* file) {
  return __wrap_getdelim(line, capacity, '\n', file);
}

}  // extern "C"

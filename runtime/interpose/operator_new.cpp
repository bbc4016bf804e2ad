// The standard lets a program replace these. All forms are replaced, because a sanitizer brings its own of
// each.
#include <new>

#include "interpose/memory.hpp"

namespace recant::interpose {
namespace {

[[gnu::noinline]] void* allocate_or_throw(std::size_t size, std::size_t alignment) {
  for (;;) {
    if (void* const block = allocate({size, alignment})) [[likely]]
      return block;
    const std::new_handler handler = std::get_new_handler();
    if (handler == nullptr) throw std::bad_alloc();
    handler();
  }
}

}  // namespace

}  // namespace recant::interpose

using recant::interpose::allocate;
using recant::interpose::allocate_or_throw;
using recant::interpose::deallocate;
using recant::interpose::default_alignment;
using std::align_val_t;
using std::nothrow_t;
using std::size_t;

void* operator new(size_t size) { return allocate_or_throw(size, default_alignment); }
void* operator new[](size_t size) { return allocate_or_throw(size, default_alignment); }
void* operator new(size_t size, align_val_t to) { return allocate_or_throw(size, static_cast<size_t>(to)); }
void* operator new[](size_t size, align_val_t to) { return allocate_or_throw(size, static_cast<size_t>(to)); }
void* operator new(size_t size, const nothrow_t&) noexcept { return allocate({size}); }
void* operator new[](size_t size, const nothrow_t&) noexcept { return allocate({size}); }
void* operator new(size_t size, align_val_t to, const nothrow_t&) noexcept {
  return allocate({size, static_cast<size_t>(to)});
}
void* operator new[](size_t size, align_val_t to, const nothrow_t&) noexcept {
  return allocate({size, static_cast<size_t>(to)});
}

void operator delete(void* block) noexcept { deallocate(block); }
void operator delete[](void* block) noexcept { deallocate(block); }
void operator delete(void* block, size_t) noexcept { deallocate(block); }
void operator delete[](void* block, size_t) noexcept { deallocate(block); }
void operator delete(void* block, align_val_t) noexcept { deallocate(block); }
void operator delete[](void* block, align_val_t) noexcept { deallocate(block); }
void operator delete(void* block, size_t, align_val_t) noexcept { deallocate(block); }
void operator delete[](void* block, size_t, align_val_t) noexcept { deallocate(block); }
void operator delete(void* block, const nothrow_t&) noexcept { deallocate(block); }
void operator delete[](void* block, const nothrow_t&) noexcept { deallocate(block); }
void operator delete(void* block, align_val_t, const nothrow_t&) noexcept { deallocate(block); }
void operator delete[](void* block, align_val_t, const nothrow_t&) noexcept { deallocate(block); }

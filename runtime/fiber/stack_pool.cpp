#include "fiber/stack_pool.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

#include "base/sanitizers.hpp"

namespace recant::runtime {
namespace {

constexpr int madvise_guard_install = 102;  // Newer than the C library's headers.
constexpr std::size_t largest_arena = std::size_t{16} << 20U;
constexpr std::size_t warm_limit = 16384;

// Tops at one offset in their pages would compete for the same few cache sets.
constexpr std::size_t colours = 8;
constexpr std::size_t colour_bytes = 256;

}  // namespace

bool Stack::set_guard_page(bool raised) const {
  return mprotect(bottom - guard_page_bytes, guard_page_bytes, raised ? PROT_NONE : PROT_READ | PROT_WRITE) ==
         0;
}

StackPool::StackPool(std::size_t stack_bytes, GuardPages guard_pages)
    : stride_((stack_bytes + Stack::guard_page_bytes - 1) / Stack::guard_page_bytes *
                  Stack::guard_page_bytes +
              Stack::guard_page_bytes),
      guard_pages_(guard_pages) {}

StackPool::~StackPool() {
  for (const auto arena : arenas_) munmap(arena.data(), arena.size());
}

Stack StackPool::acquire() {
  const std::scoped_lock lock(mutex_);
  for (std::vector<Stack>* const free : {&warm_, &cold_, &unguarded_}) {
    if (free->empty()) continue;
    const Stack stack = free->back();
    free->pop_back();
    return stack;
  }
  return carve();
}

void StackPool::release(Stack stack) {
  unpoison(stack.bottom, stack.size());
  const std::scoped_lock lock(mutex_);
  if (stack.has_guard_page && warm_.size() < warm_limit) return warm_.push_back(stack);
  madvise(stack.bottom, stack.size(), MADV_DONTNEED);
  (stack.has_guard_page ? cold_ : unguarded_).push_back(stack);
}

Stack StackPool::carve() {
  if (uncarved_.empty()) {
    const std::size_t size = stride_ * std::max<std::size_t>(1, largest_arena / stride_);
    void* const arena = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (arena == MAP_FAILED) throw std::bad_alloc();
    madvise(arena, size, MADV_NOHUGEPAGE);
    uncarved_ = arenas_.emplace_back(static_cast<std::byte*>(arena), size);
  }
  std::byte* const base = uncarved_.data();
  uncarved_ = uncarved_.subspan(stride_);

  Stack stack{base + Stack::guard_page_bytes, base + stride_ - carved_++ % colours * colour_bytes};
  guard_pages_.use_markers =
      guard_pages_.use_markers && madvise(base, Stack::guard_page_bytes, madvise_guard_install) == 0;
  stack.has_guard_page = guard_pages_.use_markers;
  if (!stack.has_guard_page && guard_pages_.budget > 0) {
    --guard_pages_.budget;
    stack.has_guard_page = stack.set_guard_page(true);
  }
  return stack;
}

}  // namespace recant::runtime

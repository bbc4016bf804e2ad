#include "fiber/stack_pool.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <new>

#include "base/base.hpp"
#include "base/sanitizers.hpp"

namespace recant::runtime {
namespace {

constexpr int madvise_guard_install = 102;  // Newer than the C library's headers.
constexpr int madvise_guard_remove = 103;
constexpr std::size_t arena_bytes = std::size_t{16} << 20U;
constexpr std::size_t large_per_arena = 16;
constexpr std::size_t warm_limit = 16384;

// Tops at one offset in their pages would compete for the same few cache sets.
constexpr std::size_t colours = 8;
constexpr std::size_t colour_bytes = 256;

constinit std::uint32_t reserve_of_new_stacks = 0;

bool forbid(std::byte* begin, const std::byte* end, bool forbidden) {
  return mprotect(begin, end - begin, forbidden ? PROT_NONE : PROT_READ | PROT_WRITE) == 0;
}

}  // namespace

bool Stack::set_guard_page(bool raised) const { return forbid(guard(), bottom, raised); }

bool Stack::renew_guard() const {
  if (has_markers) return madvise(guard(), bottom - guard(), madvise_guard_install) == 0;
  return !has_guard_page || set_guard_page(true);
}

void discard_stacks(std::span<std::byte> pages) {
  madvise(pages.data(), pages.size(), madvise_guard_remove);
  madvise(pages.data(), pages.size(), MADV_DONTNEED);
}

[[gnu::noinline]] void Stack::lend_reserve(bool lent) {
  if (lent == is_in_reserve) return;
  std::byte* const end = limit();
  std::byte* const reserve = end - reserve_bytes;
  unpoison(reserve, reserve_bytes);
  const bool is_done =
      has_markers ? madvise(reserve, reserve_bytes, lent ? madvise_guard_remove : madvise_guard_install) == 0
                  : forbid(reserve, end, !lent && has_guard_page);
  if (!is_done) exit_at_once("out of memory for the guard of a stack");
  is_in_reserve = lent;
  bottom = lent ? reserve : end;
}

void StackPool::keep_reserves() { reserve_of_new_stacks = 64U << 10U; }

StackPool::Sizes StackPool::Sizes::by_default() {
  constexpr std::size_t most_large = 4096;
  constexpr std::size_t share_of_addresses = 16;
  rlimit addresses{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &addresses);
  return {std::size_t{256} << 10U,
          std::min<std::size_t>(most_large, addresses.rlim_cur / share_of_addresses / large_bytes)};
}

StackPool::StackPool(Sizes sizes, GuardPages guard_pages) : sizes_(sizes), guard_pages_(guard_pages) {}

StackPool::~StackPool() {
  for (const auto arena : arenas_) munmap(arena.data(), arena.size());
}

Stack StackPool::acquire() {
  const std::scoped_lock lock(mutex_);
  for (std::vector<Stack>* const free : {&large_, &warm_, &cold_, &unguarded_}) {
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
  if (stack.has_guard_page && stack.size() > sizes_.bytes + Stack::guard_page_bytes)
    return large_.push_back(stack);
  if (stack.has_guard_page && warm_.size() < warm_limit) return warm_.push_back(stack);
  madvise(stack.bottom, stack.size(), MADV_DONTNEED);
  (stack.has_guard_page ? cold_ : unguarded_).push_back(stack);
}

bool StackPool::contains(const void* address) {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(arenas_, [&](std::span<std::byte> arena) {
    return address >= arena.data() && address < arena.data() + arena.size();
  });
}

bool StackPool::add_arena(std::size_t stack_bytes, std::size_t count) {
  stride_ = ((stack_bytes + Stack::page_bytes - 1) & -Stack::page_bytes) + Stack::guard_page_bytes +
            reserve_of_new_stacks;
  void* const arena = mmap(nullptr, stride_ * count, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (arena == MAP_FAILED) return false;
  madvise(arena, stride_ * count, MADV_NOHUGEPAGE);
  uncarved_ = arenas_.emplace_back(static_cast<std::byte*>(arena), stride_ * count);
  return true;
}

Stack StackPool::carve() {
  if (uncarved_.empty() && sizes_.large_count > 0) {
    const std::size_t count = std::min(sizes_.large_count, large_per_arena);
    sizes_.large_count = add_arena(Sizes::large_bytes, count) ? sizes_.large_count - count : 0;
  }
  if (uncarved_.empty() && !add_arena(sizes_.bytes, std::max<std::size_t>(1, arena_bytes / sizes_.bytes)))
    throw std::bad_alloc();
  std::byte* const base = uncarved_.data();
  uncarved_ = uncarved_.subspan(stride_);

  const std::size_t guard_bytes = Stack::guard_page_bytes + reserve_of_new_stacks;
  Stack stack{base + guard_bytes, base + stride_ - carved_++ % colours * colour_bytes};
  stack.reserve_bytes = reserve_of_new_stacks;
  guard_pages_.use_markers =
      guard_pages_.use_markers && madvise(base, guard_bytes, madvise_guard_install) == 0;
  stack.has_guard_page = stack.has_markers = guard_pages_.use_markers;
  if (!stack.has_guard_page && guard_pages_.budget > 0) {
    --guard_pages_.budget;
    stack.has_guard_page = stack.set_guard_page(true);
  }
  return stack;
}

}  // namespace recant::runtime

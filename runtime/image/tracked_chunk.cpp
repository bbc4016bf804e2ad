#include "image/tracked_chunk.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <new>
#include <utility>

namespace recant::image {
namespace {

/// A fault costs about as much as copying this many pages. After one page in so many, the rest are copied.
constexpr std::size_t pages_per_fault = 16;
constexpr std::size_t fewest_faults = 16;

/// A few pages that were written after two images in a row stay open for a while, and are copied for each.
constexpr std::size_t most_hot_pages = 8;
constexpr unsigned most_hot_images = 256;

/// New blocks come from the end of the chunk. That stays open until it is this long, or has stopped growing.
constexpr std::size_t most_open_pages_at_end = 2;
constexpr unsigned images_until_settled = 16;

/// To make an alias copies the chunk. That is due after one missed store for so many pages.
constexpr std::size_t pages_per_miss = 64;

/// Each page that is written on its own splits a mapping in three, and a process has only vm.max_map_count.
constexpr std::size_t most_written_pages = 8192;
constinit std::atomic<std::size_t> written_pages = 0;

/// So does each chunk that is protected. Beyond these numbers a chunk is copied, which large ones can afford
/// least.
constexpr std::size_t most_small_protected = 4096;
constexpr std::size_t most_protected = 6144;
constexpr std::size_t largest_small_chunk = std::size_t{2} << 20U;
constinit std::atomic<std::size_t> protected_chunks = 0;

}  // namespace

TrackedChunk::~TrackedChunk() {
  static_cast<void>(set_writable(0, protected_pages_, true));
  forget_protection();
}

void TrackedChunk::protect(std::size_t used_bytes, std::vector<Chunk>& unprotected) {
  if (misses_ > 0 && alias_.start() == nullptr) [[unlikely]]
    make_alias(used_bytes);
  images_at_that_size_ = std::exchange(used_before_, used_bytes) == used_bytes ? images_at_that_size_ + 1 : 0;
  const std::size_t slack =
      images_at_that_size_ == images_until_settled || is_open() ? 0 : most_open_pages_at_end;
  if (used_bytes >> page_bits_ > protected_pages_ + slack) protect_more(used_bytes);
  if (!written_.empty()) protect_written(unprotected);
  const std::size_t open_from = protected_pages_ << page_bits_;
  if (used_bytes > open_from) unprotected.push_back(chunk_.subspan(open_from, used_bytes - open_from));
}

[[gnu::noinline]] void TrackedChunk::make_alias(std::size_t used_bytes) {
  // An older image may need pages that lie above the heap's top by now.
  const std::size_t kept = std::max(used_bytes, protected_pages_ << page_bits_);
  // Each one that was refused, or had to go, makes the next wait longer.
  if (misses_ >> aliases_tried_ <= (kept >> page_bits_) / pages_per_miss) return;
  ++aliases_tried_;
  misses_ = 0;
  if (!alias_.make(chunk_, kept)) return;
  forget_written();
  if (!set_writable(0, protected_pages_, false)) throw std::bad_alloc();
}

[[gnu::noinline]] void TrackedChunk::protect_more(std::size_t used_bytes) {
  if (is_open()) {
    if (protected_chunks >= (chunk_.size() <= largest_small_chunk ? most_small_protected : most_protected))
      return populate(chunk_.first(used_bytes));
    ++protected_chunks;
  }
  const std::size_t first = std::exchange(protected_pages_, used_bytes >> page_bits_);
  is_written_.resize(protected_pages_);
  if (!set_writable(first, protected_pages_ - first, false)) throw std::bad_alloc();
}

[[gnu::noinline]] void TrackedChunk::protect_written(std::vector<Chunk>& unprotected) {
  if (written_.size() <= most_hot_pages && written_ == written_before_ &&
      ++hot_images_ % most_hot_images != 0) {
    for (const std::size_t page : written_) unprotected.push_back(pages(page, 1));
    return;
  }
  written_before_ = written_;
  // One call does for all: the kernel skips the mappings in between, which are protected already.
  const auto [first, last] = std::ranges::minmax(written_);
  forget_written();
  if (!set_writable(first, last + 1 - first, false)) throw std::bad_alloc();
}

void TrackedChunk::open(const void* address, UndoLog* log) {
  RECANT_ASSERT(contains(address) && protects(address));
  const std::size_t page = offset_of(address) >> page_bits_;
  const bool worth_it = written_.size() < std::max(fewest_faults, protected_pages_ / pages_per_fault) &&
                        written_pages.load(std::memory_order_relaxed) < most_written_pages;
  if (!worth_it || !set_writable(page, 1, true)) return open_all(log);
  if (log != nullptr) log->add_page(pages(page, 1).data());
  is_written_[page] = true;
  written_.push_back(page);
  written_pages.fetch_add(1, std::memory_order_relaxed);
}

void TrackedChunk::open_all(UndoLog* log) {
  for (std::size_t page = 0; log != nullptr && page < protected_pages_; ++page) {
    if (!is_written_[page]) log->add_page(pages(page, 1).data());
  }
  if (!set_writable(0, protected_pages_, true)) throw std::bad_alloc();
  forget_protection();
}

void TrackedChunk::remove_alias(std::size_t used_bytes) {
  if (alias_.start() == nullptr) return;
  alias_.remove(chunk_, used_bytes);
  forget_protection();
}

bool TrackedChunk::set_writable(std::size_t first, std::size_t count, bool writable) const {
  const Chunk part = pages(first, count);
  return count == 0 || mprotect(part.data(), part.size(), writable ? PROT_READ | PROT_WRITE : PROT_READ) == 0;
}

void TrackedChunk::forget_protection() {
  if (std::exchange(protected_pages_, 0) > 0) --protected_chunks;
  forget_written();
}

void TrackedChunk::forget_written() {
  for (const std::size_t page : written_) is_written_[page] = false;
  if (!written_.empty()) written_pages.fetch_sub(written_.size(), std::memory_order_relaxed);
  written_.clear();
}

}  // namespace recant::image

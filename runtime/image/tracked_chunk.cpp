#include "image/tracked_chunk.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <new>
#include <utility>

#include "image/copy.hpp"

namespace recant::image {
namespace {

/// A fault costs about as much as copying this many pages. After one page in so many, the rest are copied.
constexpr std::size_t pages_per_fault = 16;
constexpr std::size_t fewest_faults = 16;

/// A few pages that were written after two images in a row stay open for a while, and are copied for each.
constexpr std::size_t most_hot_pages = 8;
constexpr unsigned most_hot_images = 256;

/// Each page that is written on its own splits a mapping in three, and a process has only vm.max_map_count.
constexpr std::size_t most_written_pages = 8192;
constinit std::atomic<std::size_t> written_pages = 0;

/// So does each chunk that is protected. Beyond these numbers a chunk is copied, which large ones can afford
/// least.
constexpr std::size_t most_small_protected = 4096;
constexpr std::size_t most_protected = 6144;
constexpr std::size_t largest_small_chunk = std::size_t{2} << 20U;
constinit std::atomic<std::size_t> protected_chunks = 0;

constexpr int madvise_populate_read = 22;  // Newer than some C libraries' headers.

}  // namespace

std::size_t page_size() {
  static constinit std::atomic<std::size_t> size = 0;
  if (size.load(std::memory_order_relaxed) == 0) size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return size.load(std::memory_order_relaxed);
}

TrackedChunk::~TrackedChunk() {
  static_cast<void>(set_writable(0, protected_pages_, true));
  if (!is_open()) --protected_chunks;
  forget_written();
}

void TrackedChunk::protect(std::size_t used_bytes, PageLog& log) {
  // An older image may need pages that lie above the heap's top by now.
  pages_ever_used_ = std::max(pages_ever_used_, (used_bytes + page_size() - 1) / page_size());
  is_written_.resize(pages_ever_used_);
  if (is_open() && pages_ever_used_ > 0) {
    if (protected_chunks >= (chunk_.size() <= largest_small_chunk ? most_small_protected : most_protected))
      return log_all(log);
    ++protected_chunks;
  }
  bool granted = set_writable(protected_pages_, pages_ever_used_ - protected_pages_, false);
  protected_pages_ = pages_ever_used_;

  if (written_.size() <= most_hot_pages && written_ == written_before_ &&
      ++hot_images_ % most_hot_images != 0) {
    for (const std::size_t page : written_) log_page(page, log);
  } else if (!written_.empty()) {
    written_before_ = written_;
    // One call does for all: the kernel skips the mappings in between, which are protected already.
    const auto [first, last] = std::ranges::minmax(written_);
    granted &= set_writable(first, last + 1 - first, false);
    forget_written();
  }
  if (!granted) throw std::bad_alloc();
}

bool TrackedChunk::protects(const void* address) const {
  return address >= chunk_.data() && page_of(address) < protected_pages_ && !is_written_[page_of(address)];
}

void TrackedChunk::open(const void* address, PageLog* log) {
  RECANT_ASSERT(protects(address));
  const std::size_t page = page_of(address);
  const bool worth_it = written_.size() < std::max(fewest_faults, protected_pages_ / pages_per_fault) &&
                        written_pages.load(std::memory_order_relaxed) < most_written_pages;
  if (!worth_it || !set_writable(page, 1, true)) return open_all(log);
  if (log != nullptr) log_page(page, *log);
  is_written_[page] = true;
  written_.push_back(page);
  written_pages.fetch_add(1, std::memory_order_relaxed);
}

void TrackedChunk::open_all(PageLog* log) {
  for (std::size_t page = 0; log != nullptr && page < protected_pages_; ++page) {
    if (!is_written_[page]) log_page(page, *log);
  }
  if (!set_writable(0, protected_pages_, true)) throw std::bad_alloc();
  if (std::exchange(protected_pages_, 0) > 0) --protected_chunks;
  forget_written();
}

void TrackedChunk::log_all(PageLog& log) const {
  // One call is far quicker than a fault for each page that was never touched.
  madvise(chunk_.data(), pages_ever_used_ * page_size(), madvise_populate_read);
  for (std::size_t page = 0; page < pages_ever_used_; ++page) log_page(page, log);
}

std::size_t TrackedChunk::page_of(const void* address) const {
  return static_cast<std::size_t>(static_cast<const std::byte*>(address) - chunk_.data()) / page_size();
}

bool TrackedChunk::set_writable(std::size_t first, std::size_t count, bool writable) const {
  return count == 0 || mprotect(chunk_.data() + first * page_size(), count * page_size(),
                                writable ? PROT_READ | PROT_WRITE : PROT_READ) == 0;
}

void TrackedChunk::log_page(std::size_t page, PageLog& log) const {
  std::byte* const address = chunk_.data() + page * page_size();
  auto& saved = log[address];
  if (saved) return;
  saved = std::make_unique_for_overwrite<std::byte[]>(page_size());
  copy_raw(saved.get(), address, page_size());
}

void TrackedChunk::forget_written() {
  for (const std::size_t page : written_) is_written_[page] = false;
  if (!written_.empty()) written_pages.fetch_sub(written_.size(), std::memory_order_relaxed);
  written_.clear();
}

}  // namespace recant::image

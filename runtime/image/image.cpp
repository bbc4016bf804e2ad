#include "image/image.hpp"

#include <algorithm>
#include <utility>

#include "image/copy.hpp"

namespace recant::image {
namespace {

/// Copying a small heap whole is cheaper than a page fault. In a large one the next write is unlikely to be
/// in the first chunks, so most of those are tracked too.
std::size_t largest_copied(std::span<const Chunk> chunks) {
  constexpr std::size_t kibibyte = 1024;
  const bool is_large =
      std::ranges::any_of(chunks, [](Chunk chunk) { return chunk.size() > 2048 * kibibyte; });
  return is_large ? std::max(8 * kibibyte, page_size()) : 128 * kibibyte;
}

}  // namespace

void Images::save(Image& image, std::span<std::byte> used_stack) {
  while (newest_ == nullptr && heap_.has_spare_chunk()) {
    // Dropping a chunk writes to the allocator's links, wherever they are.
    open_heap();
    untrack_from(heap_.chunks().size() - 1);
    heap_.drop_spare_chunk();
  }
  const auto chunks = heap_.chunks();
  const std::size_t limit = largest_copied(chunks);
  image.stack_ = used_stack;
  image.chunks_ = chunks.size();
  image.last_chunk_used_ = chunks.empty() ? 0 : heap_.used(chunks.size() - 1).size();
  image.size_ = used_stack.size();
  for (std::size_t index = 0; index < chunks.size(); ++index) {
    if (chunks[index].size() <= limit) image.size_ += heap_.used(index).size();
  }
  if (image.capacity_ < image.size_) {
    image.bytes_ = std::make_unique_for_overwrite<std::byte[]>(image.size_);
    image.capacity_ = image.size_;
  }

  image.older_ = std::exchange(newest_, &image);
  image.newer_ = nullptr;
  if (image.older_ != nullptr) image.older_->newer_ = &image;

  std::byte* out = image.bytes_.get();
  const auto copy_out = [&](std::span<std::byte> part) {
    copy_raw(std::exchange(out, out + part.size()), part.data(), part.size());
  };
  copy_out(used_stack);
  for (std::size_t index = 0; index < chunks.size(); ++index) {
    chunks[index].size() <= limit ? copy_out(heap_.used(index)) : track(index);
  }
}

[[gnu::noinline]] void Images::track(std::size_t index) {
  if (tracked_.size() <= index) tracked_.resize(index + 1);
  if (!tracked_[index]) tracked_[index] = std::make_unique<TrackedChunk>(heap_.chunks()[index]);
  tracked_[index]->protect(heap_.used(index).size(), *newest_log());
}

void Images::restore_newest() {
  RECANT_ASSERT(newest_ != nullptr && newest_->chunks_ <= heap_.chunks().size());
  const Image& image = *newest_;
  untrack_from(image.chunks_);
  heap_.keep_chunks(image.chunks_);

  if (image.pages_) {
    std::erase_if(*image.pages_, [&](const auto& page) { return !heap_.contains(page.first); });
    std::vector<std::byte*> pages;  // Opening one may add others to the log, which are right as they are.
    for (const auto& page : *image.pages_) pages.push_back(page.first);
    for (std::byte* const page : pages) {
      allow_write(page);
      copy_raw(page, image.pages_->at(page).get(), page_size());
    }
  }

  const std::byte* in = image.bytes_.get();
  const auto copy_in = [&](std::span<std::byte> part) {
    copy_raw(part.data(), std::exchange(in, in + part.size()), part.size());
  };
  copy_in(image.stack_);
  const auto chunks = heap_.chunks();
  const std::size_t limit = largest_copied(chunks);
  for (std::size_t index = 0; index < chunks.size(); ++index) {
    // Which blocks were poisoned is not saved. AddressSanitizer may miss an error, but reports no false one.
    runtime::unpoison(chunks[index].data(), chunks[index].size());
    if (chunks[index].size() > limit) continue;
    if (index < tracked_.size()) tracked_[index].reset();  // The heap has been large since.
    copy_in(index + 1 < chunks.size() ? chunks[index] : chunks[index].first(image.last_chunk_used_));
  }
}

void Images::discard(Image& image) {
  RECANT_ASSERT(image.newer_ != nullptr || newest_ == &image);
  Image* const older = image.older_;
  (image.newer_ != nullptr ? image.newer_->older_ : newest_) = older;
  if (older != nullptr) older->newer_ = image.newer_;
  // A page that the older log lacks was not written in between, so the newer copy serves it too.
  if (older != nullptr && image.pages_) {
    if (older->pages_) {
      older->pages_->merge(*image.pages_);
    } else {
      older->pages_ = std::move(image.pages_);
    }
  }
  image.pages_.reset();
}

PageLog* Images::newest_log() {
  if (newest_ == nullptr) return nullptr;
  if (!newest_->pages_) newest_->pages_ = std::make_unique<PageLog>();
  return newest_->pages_.get();
}

std::optional<std::size_t> Images::allow_write(const void* address) {
  for (const auto& chunk : tracked_) {
    if (!chunk || !chunk->protects(address)) continue;
    PageLog* const log = newest_log();
    const std::size_t logged = log != nullptr ? log->size() : 0;
    chunk->open(address, log);
    return log != nullptr ? (log->size() - logged) * page_size() : 0;
  }
  return std::nullopt;
}

[[gnu::noinline]] void Images::open_heap() {
  for (const auto& chunk : tracked_) {
    if (chunk && !chunk->is_open()) chunk->open_all(newest_log());
  }
}

[[gnu::noinline]] void Images::untrack_from(std::size_t count) {
  if (tracked_.size() > count) tracked_.resize(count);
}

}  // namespace recant::image

#include "image/image.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "image/copy.hpp"

namespace recant::image {
namespace {

constexpr std::size_t kibibyte = 1024;
constexpr std::size_t largest_always_copied = 8 * kibibyte;
constexpr std::size_t largest_ever_copied = 128 * kibibyte;
constexpr std::size_t largest_chunk_of_small_heap = 2048 * kibibyte;

/// Beyond these, whole pages are the cheaper way.
constexpr std::size_t largest_store = kibibyte;
constexpr std::size_t most_stores = std::size_t{1} << 16U;

std::size_t room_in_page(const std::byte* address) {
  return page_size() - (reinterpret_cast<std::uintptr_t>(address) & (page_size() - 1));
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
  image.stack_ = used_stack;
  image.chunks_ = chunks.size();
  image.parts_.clear();
  if (chunks.size() == 1) {
    image.parts_.push_back(heap_.used(0));
  } else if (!chunks.empty()) {
    find_parts_of_larger_heap(image.parts_);
  }
  image.size_ = used_stack.size();
  for (const Chunk part : image.parts_) image.size_ += part.size();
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
  for (const Chunk part : image.parts_) copy_out(part);
}

/// In a large heap the next write is unlikely to be in the first chunks, so most of those are tracked too.
std::size_t Images::largest_copied() {
  const auto chunks = heap_.chunks();
  const std::size_t least = std::max(largest_always_copied, page_size());
  std::size_t at_stake = 0;
  for (std::size_t index = 0; index < chunks.size(); ++index) {
    if (chunks[index].size() > largest_chunk_of_small_heap) return least;
    if (chunks[index].size() > least && chunks[index].size() <= largest_ever_copied)
      at_stake += heap_.used(index).size();
  }
  return may_track_small_heaps && choice_.should_track(at_stake) ? least : largest_ever_copied;
}

[[gnu::noinline]] void Images::find_parts_of_larger_heap(std::vector<Chunk>& parts) {
  stores_since_image_ = 0;
  const auto chunks = heap_.chunks();
  const std::size_t limit = largest_copied();
  for (std::size_t index = 0; index < chunks.size(); ++index) {
    const Chunk used = heap_.used(index);
    const bool is_tracked = index < tracked_.size() && tracked_[index];
    if (chunks[index].size() <= limit && is_tracked && newest_ == nullptr) {
      tracked_[index]->remove_alias(used.size());
      tracked_[index].reset();
    } else if (chunks[index].size() > limit && !is_tracked) {
      tracked_.resize(std::max(tracked_.size(), index + 1));
      tracked_[index] = std::make_unique<TrackedChunk>(chunks[index]);
    }
    index < tracked_.size() && tracked_[index] ? tracked_[index]->protect(used.size(), parts)
                                               : parts.push_back(used);
  }
}

void Images::restore_newest() {
  RECANT_ASSERT(newest_ != nullptr && newest_->chunks_ <= heap_.chunks().size());
  const Image& image = *newest_;
  untrack_from(image.chunks_);
  heap_.keep_chunks(image.chunks_);
  // Which blocks were poisoned is not saved. AddressSanitizer may miss an error, but reports no false one.
  for (const Chunk chunk : heap_.chunks()) runtime::unpoison(chunk.data(), chunk.size());

  // The log may have come from newer images, so the copies go in last.
  if (image.log_ && !image.log_->empty()) undo(*image.log_);
  const std::byte* in = image.bytes_.get();
  copy_raw(image.stack_.data(), in, image.stack_.size());
  in += image.stack_.size();
  for (const Chunk part : image.parts_)
    write_back(part.data(), std::exchange(in, in + part.size()), part.size());
}

[[gnu::noinline]] void Images::undo(const UndoLog& log) {
  std::vector<std::byte*> pages;  // Opening one may add others to the log, which are right as they are.
  for (const auto& [page, saved] : log.pages) {
    if (heap_.contains(page)) pages.push_back(page);
  }
  for (std::byte* const page : pages) write_back(page, log.pages.at(page).get(), page_size());
  for (auto store = log.stores.rbegin(); store != log.stores.rend(); ++store) {
    if (heap_.contains(store->address)) write_back(store->address, store->bytes.data(), store->size);
  }
}

/// The older images have what it overwrites already, in their copies or in this image's log.
void Images::write_back(std::byte* to, const std::byte* from, std::size_t size) {
  if (tracked_.empty()) return copy_raw(to, from, size);
  while (size > 0) {
    const std::size_t piece = std::min(size, room_in_page(to));
    TrackedChunk* const chunk = protector_of(to);
    std::byte* const alias = chunk != nullptr ? chunk->alias_of(to) : nullptr;
    if (chunk != nullptr && alias == nullptr) chunk->open(to, newest_log());
    copy_raw(alias != nullptr ? alias : to, from, piece);
    to += piece;
    from += piece;
    size -= piece;
  }
}

void Images::discard(Image& image) {
  RECANT_ASSERT(image.newer_ != nullptr || newest_ == &image);
  Image* const older = image.older_;
  (image.newer_ != nullptr ? image.newer_->older_ : newest_) = older;
  if (older != nullptr) older->newer_ = image.newer_;
  if (!image.log_ || image.log_->empty()) return;
  if (older != nullptr && (!older->log_ || older->log_->empty())) {
    std::swap(older->log_, image.log_);
    return;
  }
  if (older != nullptr) older->log_->absorb(*image.log_);
  image.log_->clear();
}

UndoLog* Images::newest_log() {
  if (newest_ == nullptr) return nullptr;
  if (!newest_->log_) newest_->log_ = std::make_unique<UndoLog>();
  return newest_->log_.get();
}

bool Images::store(TrackedChunk& chunk, std::byte* to, const std::byte* from, std::size_t size) {
  RECANT_ASSERT(protector_of(to) == &chunk);
  UndoLog* const log = newest_log();
  if (size > largest_store || ++stores_since_image_ > most_stores ||
      (log != nullptr && log->stores.size() > most_stores))
    return false;
  std::byte* const alias = chunk.alias_of(to);
  if (alias == nullptr) {
    chunk.miss_alias();
    return false;
  }
  for (std::size_t done = 0; log != nullptr && done < size;) {
    std::byte* const address = to + done;
    const std::size_t piece = std::min({size - done, UndoLog::Store::most_bytes, room_in_page(address)});
    done += piece;
    // An open page has been saved already, or is beyond what the image holds.
    if (!chunk.protects(address) || log->has_page_of(address)) continue;
    UndoLog::Store& store = log->stores.emplace_back();
    store.address = address;
    store.size = piece;
    std::memcpy(store.bytes.data(), address, piece);
  }
  // The two mappings hide an overlap from memmove.
  std::memmove(alias, chunk.contains(from) ? chunk.alias_of(from) : from, size);
  return true;
}

std::optional<std::size_t> Images::allow_write(const void* address) {
  TrackedChunk* const chunk = protector_of(address);
  if (chunk == nullptr) return std::nullopt;
  choice_.note_fault();
  UndoLog* const log = newest_log();
  const std::size_t logged = log != nullptr ? log->pages.size() : 0;
  chunk->open(address, log);
  return log != nullptr ? (log->pages.size() - logged) * page_size() : 0;
}

[[gnu::noinline]] void Images::open_heap() {
  for (const auto& chunk : tracked_) {
    if (!chunk || chunk->is_open()) continue;
    choice_.note_fault();
    chunk->open_all(newest_log());
  }
}

void Images::remove_aliases() {
  open_heap();
  for (std::size_t index = 0; index < tracked_.size(); ++index) {
    if (tracked_[index]) tracked_[index]->remove_alias(heap_.used(index).size());
  }
}

void Images::retire() {
  RECANT_ASSERT(newest_ == nullptr);
  choice_ = {};
  if (tracked_.empty()) return;
  if (heap_.has_blocks()) remove_aliases();
  untrack_from(0);
}

[[gnu::noinline]] void Images::untrack_from(std::size_t count) {
  for (; tracked_.size() > count; tracked_.pop_back()) {
    if (tracked_.back()) tracked_.back()->remove_alias(0);
  }
}

}  // namespace recant::image

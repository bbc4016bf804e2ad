#include "image/undo_log.hpp"

#include <unistd.h>

#include <atomic>

#include "image/copy.hpp"

namespace recant::image {

std::size_t page_size() {
  static constinit std::atomic<std::size_t> size = 0;
  if (size.load(std::memory_order_relaxed) == 0) size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return size.load(std::memory_order_relaxed);
}

void UndoLog::add_page(std::byte* page) {
  auto& saved = pages[page];
  if (saved) return;
  saved = std::make_unique_for_overwrite<std::byte[]>(page_size());
  copy_raw(saved.get(), page, page_size());
}

void UndoLog::absorb(UndoLog& newer) {
  for (const Store& store : newer.stores) {
    if (!has_page_of(store.address)) stores.push_back(store);
  }
  // A page that this log lacks was not opened in between, so the newer copy serves it too.
  pages.merge(newer.pages);
}

void UndoLog::clear() {
  constexpr std::size_t most_kept = 128;
  if (stores.capacity() > most_kept) stores = std::vector<Store>();
  stores.clear();
  if (pages.bucket_count() > 1) pages = decltype(pages)();
}

}  // namespace recant::image

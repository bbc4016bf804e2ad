#include "recovery/process_blocks.hpp"

#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <string_view>

namespace recant::runtime {
namespace {

constinit std::mutex mutex;
constinit thread_local bool holds_mutex = false;
constinit std::map<const std::byte*, std::size_t>* sizes = nullptr;

}  // namespace

constinit bool ProcessBlocks::enabled_ = false;

void ProcessBlocks::enable_if_asked() {
  const char* const setting = std::getenv("RECANT_CHECK_POINTERS");
  enabled_ = setting != nullptr && std::string_view(setting) == "1";
}

ProcessBlocks::ProcessBlocks() {
  mutex.lock();
  holds_mutex = true;
  if (sizes == nullptr) sizes = new std::map<const std::byte*, std::size_t>;
}

ProcessBlocks::~ProcessBlocks() {
  holds_mutex = false;
  mutex.unlock();
}

void ProcessBlocks::add(void* block, std::size_t size) noexcept {
  if (block == nullptr || holds_mutex) return;
  std::memset(block, 0, size);  // What an earlier tenant left could pass for a pointer.
  const ProcessBlocks lock;
  (*sizes)[static_cast<const std::byte*>(block)] = size;
}

void ProcessBlocks::remove(void* block) noexcept {
  if (holds_mutex) return;
  const ProcessBlocks lock;
  sizes->erase(static_cast<const std::byte*>(block));
}

std::span<const std::byte> ProcessBlocks::containing(const void* address) const {
  const auto* const place = static_cast<const std::byte*>(address);
  auto after = sizes->upper_bound(place);
  if (after == sizes->begin()) return {};
  const auto [begin, size] = *--after;
  // The C library points at the header of a free block, which overlaps the last word of the block before it.
  const bool is_next_header = place != begin && place + sizeof(void*) >= begin + size;
  return place < begin + size && !is_next_header ? std::span(begin, size) : std::span<const std::byte>();
}

}  // namespace recant::runtime

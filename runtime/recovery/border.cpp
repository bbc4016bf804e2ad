// The run-time checks of values that leave an actor.
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <mutex>
#include <recant/detail/deep_copy.hpp>
#include <recant/rt/inspector.hpp>
#include <recant/rt/prelude.hpp>
#include <vector>

#include "actor/ending.hpp"
#include "calls/carried_exception.hpp"
#include "image/chunks.hpp"

namespace recant::runtime {
namespace {

/// The counts of a `std::shared_ptr`, as libstdc++'s ABI lays them out.
struct OwnerCounts {
  const void* virtual_table;
  std::atomic<int> strong;
  std::atomic<int> weak;
};
static_assert(sizeof(OwnerCounts) == sizeof(std::_Sp_counted_base<>));

/// Rollbacks move a count up and down at random. From here it takes a billion in one direction to reach zero.
constexpr int kept_count = 1 << 30;

OwnerCounts* counts_of(const void* shared_pointer) {
  void* words[2];
  static_assert(sizeof words == sizeof(std::shared_ptr<const void>));
  std::memcpy(static_cast<void*>(words), shared_pointer, sizeof words);
  return static_cast<OwnerCounts*>(words[1]);
}

bool is_kept(const OwnerCounts& counts) {
  return counts.strong.load(std::memory_order_relaxed) > kept_count / 4;
}

void keep(OwnerCounts& counts) {
  const ProcessCode process;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  if (is_kept(counts)) return;
  counts.weak = counts.strong = kept_count;
  // The object now ends as a static would. Its counts stay, for the owners that are destroyed after it.
  static auto& kept = *new std::vector<OwnerCounts*>;
  static std::size_t alive = 0;
  kept.insert(kept.begin() + static_cast<std::ptrdiff_t>(alive++), &counts);
  std::atexit([] { reinterpret_cast<std::_Sp_counted_base<>*>(kept[--alive])->_M_dispose(); });
}

}  // namespace
}  // namespace recant::runtime

namespace recant {

using namespace runtime;

void rt::require_process_memory(Site site, const char* name, const volatile void* target) {
  if (!is_actor_state(target) && !image::is_chunk_memory(const_cast<const void*>(target))) [[likely]]
    return;
  const std::string way = *name != '\0' ? std::string(" through '") + name + "'" : "";
  fail(site, "this value points into an actor's memory" + way +
                 ", which a rollback would change under its holder; pass a copy, or make the constant "
                 "outside any actor");
}

void rt::keep_until_exit(Site site, const char* name, const void* owner) {
  OwnerCounts* const counts = counts_of(owner);
  if (counts == nullptr) return;
  require_process_memory(site, name, counts);
  if (!is_kept(*counts)) return keep(*counts);
  if (std::abs(counts->strong.load(std::memory_order_relaxed) - kept_count) > kept_count / 4)
    counts->strong = kept_count;
}

void rt::require_copyable(Site site, const std::exception_ptr& thrown) {
  if (!thrown) return;
  std::string obstacle;
  try {
    std::rethrow_exception(thrown);
  } catch (...) {
    if (!is_handling_stop()) obstacle = CarriedException::obstacle();
  }
  if (!obstacle.empty())
    fail(site,
         "this exception_ptr cannot be sent: " + obstacle + "; send an exception that owns its contents");
}

std::exception_ptr detail::copy_exception(const std::exception_ptr& thrown) {
  if (!thrown) return nullptr;
  try {
    std::rethrow_exception(thrown);
  } catch (...) {
    return CarriedException::copy_current();
  }
}

}  // namespace recant

#include "recovery/memory.hpp"

#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "base/sanitizers.hpp"
#include "recovery/pointer_check.hpp"

namespace recant::runtime {

const std::shared_ptr<ActorThreads>& ActorMemory::share_with_threads() {
  images_.remove_aliases();  // A thread may fork.
  update_traps();
  if (!threads_) threads_ = std::make_shared<ActorThreads>(heap_);
  return threads_;
}

void ActorMemory::save(Saved& saved) {
  if (threads_) [[unlikely]]
    std::exchange(threads_, nullptr)->await_all(actor_);
  private_files_.clear();
  saved.mappings = mappings_.save();
  loans_.save(saved.loans);
  images_.save(saved, actor_.fiber.used_stack());
}

void ActorMemory::restore(const Saved* saved, Site checkpoint) {
  if (!resources_.empty() && saved != nullptr) [[unlikely]]
    resources_.require_sound(actor_, checkpoint);
  if (!mappings_.empty() && mappings_.restore(saved != nullptr ? saved->mappings : 0)) [[unlikely]] {
    report(located(checkpoint,
                   "warning: " + describe(actor_) +
                       " is rolled back to this line, but the memory that it has mapped with mmap keeps its "
                       "contents; use new or malloc, or map it in outside() if that is meant"));
  }
  private_files_.clear();
  PointerCheck pointers(actor_, heap_, checkpoint);
  if (saved != nullptr) {
    loans_.restore(saved->loans);
    images_.restore_newest();
  } else {
    loans_.restore({});
    images_.untrack_from(0);
    heap_.keep_chunks(0);
  }
  pointers.conclude();
}

void ActorMemory::retire() {
  images_.retire();
  if (threads_) std::exchange(threads_, nullptr)->take_heap_away();
  heap_.reset();
  loans_.leave_to_process();
  resources_ = {};
  is_exposed_ = false;
  mappings_ = {};
  update_traps();
}

void ActorMemory::open() {
  images_.open_heap();
  update_traps();
}

void ActorMemory::update_traps() {
  using enum FiberCode::Traps;
  const bool is_protected = images_.has_protected_pages();
  const bool checks_writes = actor_.node->settings().check_writes;
  // The checkers must see each store at its own address.
  const bool has_barriers = is_protected && !checks_writes && !under_asan() && !under_tsan();
  // The actor's threads read the barrier at any time, so it is not even set to null again.
  RECANT_ASSERT(!threads_ || (!has_barriers && heap_.barrier() == nullptr));
  if (!threads_) heap_.set_barrier(has_barriers ? this : nullptr);
  if (has_barriers) return actor_.code.set_traps(heap_too);
  if (actor_.is_final()) return actor_.code.set_traps(is_protected ? system_calls : none);
  actor_.code.set_traps(checks_writes ? writes_too : system_calls);
}

bool ActorMemory::store(void* to, const void* from, std::size_t size) noexcept {
  image::TrackedChunk* const chunk = images_.protector_of(to);
  if (chunk == nullptr) return false;
  const ProcessCode process(&actor_);
  bool is_stored = false;
  or_exit([&] {
    is_stored = images_.store(*chunk, static_cast<std::byte*>(to), static_cast<const std::byte*>(from), size);
  });
  return is_stored;
}

}  // namespace recant::runtime

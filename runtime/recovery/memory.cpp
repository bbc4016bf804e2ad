#include "recovery/memory.hpp"

#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "recovery/pointer_check.hpp"

namespace recant::runtime {

const std::shared_ptr<ActorThreads>& ActorMemory::share_with_threads() {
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
  RECANT_ASSERT(images_.newest() == nullptr);
  images_.untrack_from(0);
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
  if (actor_.is_final()) return actor_.code.set_traps(images_.has_protected_pages() ? system_calls : none);
  actor_.code.set_traps(actor_.node->settings().check_writes ? writes_too : system_calls);
}

}  // namespace recant::runtime

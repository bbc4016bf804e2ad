#include "interpose/memory.hpp"

#include <cstdlib>

#include "actor/describe.hpp"
#include "base/base.hpp"
#include "image/chunks.hpp"
#include "recovery/process_blocks.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {

using namespace runtime;

namespace {

class DeferredFree final : public UndoRecord {
 public:
  DeferredFree(void* block, void (*free_block)(void*)) : block_(block), free_block_(free_block) {}
  void confirm() override { free_block_(block_); }

 private:
  void* block_;
  void (*free_block_)(void*);
};

void* allocate_for(Actor& actor, std::size_t size, std::size_t alignment) noexcept {
  if (!actor.recovery_if_any) [[unlikely]]
    or_exit([&] { actor.recovery(); });
  image::Heap& heap = ActorRecovery::of(actor).heap();
  for (;;) {
    if (void* const block = heap.allocate(size, alignment)) [[likely]]
      return block;
    const ProcessCode process(&actor);
    if (!heap.grow(size, alignment)) return nullptr;
  }
}

void free_process_block(void* block) {
  ProcessBlocks::forget(block);
  __real_free(block);
}

void free_actor_block(void* block) {
  // Only its owner may touch a heap. A block that anybody else frees stays in use, and so its heap stays
  // mapped.
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->recovery_if_any) return;
  image::Heap& heap = ActorRecovery::of(*actor).heap();
  if (!heap.contains(block) || heap.free(block)) [[likely]]
    return;
  flush_before_exit();
  report(describe(*actor) + " freed a block twice");
  std::abort();
}

}  // namespace

void* allocate(std::size_t size, std::size_t alignment) noexcept {
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->in_actor_code()) return allocate_for(*actor, size, alignment);
  void* block = nullptr;
  if (alignment <= default_alignment) [[likely]] {
    block = __real_malloc(size);
  } else if (__real_posix_memalign(&block, alignment, size) != 0) {
    return nullptr;
  }
  ProcessBlocks::note(block, size);
  return block;
}

void deallocate(void* block) noexcept {
  if (image::is_chunk_memory(block)) return free_actor_block(block);
  if (block != nullptr) free_when_final(block, &free_process_block);
}

void free_when_final(void* block, void (*free_block)(void*)) noexcept {
  Actor* const actor = running_actor();
  if (actor == nullptr || !actor->in_actor_code() || actor->is_final()) [[likely]]
    return free_block(block);
  const ProcessCode process(actor);
  or_exit([&] { actor->recovery().record(std::make_unique<DeferredFree>(block, free_block)); });
}

}  // namespace recant::interpose

#include "interpose/memory.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "actor/describe.hpp"
#include "base/toolchain.hpp"
#include "interpose/process_allocator.hpp"
#include "interpose/threads.hpp"
#include "recovery/recovery.hpp"

namespace recant::interpose {

using namespace runtime;
using image::Heap;
using image::Loans;

namespace {

class DeferredFree final : public UndoRecord {
 public:
  DeferredFree(void* block, void (*free_block)(void*)) : block_(block), free_block_(free_block) {}
  void confirm() override { free_block_(block_); }

 private:
  void* block_;
  void (*free_block_)(void*);
};

ActorMemory& memory_of(Actor& actor) {
  if (!actor.recovery_if_any) [[unlikely]]
    or_exit([&] { actor.recovery(); });
  return ActorRecovery::of(actor).memory();
}

void* allocate_in(Heap& heap, Wanted wanted) {
  void* block = heap.allocate(wanted.size, wanted.alignment);
  while (block == nullptr) [[unlikely]] {
    const ProcessCode process;
    if (!heap.grow(wanted.size, wanted.alignment)) return nullptr;
    block = heap.allocate(wanted.size, wanted.alignment);
  }
  return wanted.zeroed ? std::memset(block, 0, wanted.size) : block;
}

/// The threads with which the running code shares its actor's heap, if any.
ActorThreads* sharers(Actor* actor) {
  if (actor == nullptr) return threads_of_this_one();
  return actor->recovery_if_any ? ActorRecovery::of(*actor).memory().threads() : nullptr;
}

/// Calls `use` with the heap that the running code may touch, if there is one.
template <class Use>
void with_own_heap(Use use) {
  Actor* const actor = running_actor();
  if (ActorThreads* const threads = sharers(actor)) [[unlikely]] {
    const ProcessCode process(actor);
    if (const auto held = threads->lock(); threads->heap() != nullptr) use(*threads->heap());
  } else if (actor != nullptr && actor->recovery_if_any) {
    use(ActorRecovery::of(*actor).heap());
  }
}

[[gnu::noinline]] void* allocate_elsewhere(Actor* actor, Wanted wanted) {
  const bool in_actor_code = actor != nullptr && actor->in_actor_code();
  const ThreadCode code = thread_code();
  const bool is_for_library = is_c_library(wanted.caller);
  if (!in_actor_code && code != ThreadCode::started_by_actor)
    return allocate_for_process(wanted, is_for_library || code == ThreadCode::program);

  void* block = nullptr;
  if (!is_for_library) with_own_heap([&](Heap& heap) { block = allocate_in(heap, wanted); });
  if (block != nullptr || (in_actor_code && !is_for_library)) return block;
  const ProcessCode process(actor);
  const bool is_loan =
      in_actor_code && wanted.alignment <= default_alignment && library_at(wanted.caller) == Library::c;
  return is_loan ? memory_of(*actor).loans().allocate(wanted.size) : allocate_for_process(wanted, true);
}

/// A rollback may bring back the running actor's pointer to a block of the process.
bool must_keep_process_blocks(const Actor* actor) {
  return actor != nullptr && actor->in_actor_code() && !actor->is_final();
}

void free_when_final(void* block, void (*free_block)(void*)) {
  Actor* const actor = running_actor();
  const bool must_keep = must_keep_process_blocks(actor);
  const ProcessCode process(actor);
  if (!must_keep) return free_block(block);
  or_exit([&] { actor->recovery().record(std::make_unique<DeferredFree>(block, free_block)); });
}

bool is_loan(void* block) {
  const ProcessCode process;
  return Loans::is_loan(block);
}

/// Only its owner may touch a heap. A block that anybody else frees stays in use, and so its heap stays
/// mapped.
[[gnu::noinline]] void free_foreign_block(void* block) {
  if (!is_loan(block)) return;
  if (const ProcessCode process;
      process.caller() != nullptr && memory_of(*process.caller()).loans().is_unsaved(block))
    return Loans::free(block);
  free_when_final(block, &Loans::free);
}

[[noreturn, gnu::noinline]] void refuse_second_free() {
  const ProcessCode process;
  flush_before_exit();
  report((running_actor() != nullptr ? describe(*running_actor()) : "an actor's thread") +
         " freed a block twice");
  std::abort();
}

}  // namespace

// Never inlined: a flattened function would get a copy of the whole allocator for each `new` and `delete`.
[[gnu::noinline]] void* allocate(Wanted wanted) noexcept {
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->in_actor_code() &&
      (wanted.caller == nullptr || !is_c_library(wanted.caller))) {
    if (ActorMemory& memory = memory_of(*actor); memory.threads() == nullptr) [[likely]]
      return allocate_in(memory.heap(), wanted);
  }
  return allocate_elsewhere(actor, wanted);
}

[[gnu::noinline]] void deallocate(void* block) noexcept {
  if (!image::is_chunk_memory(block)) {
    if (block != nullptr) free_when_final(block, &free_for_process);
    return;
  }
  bool is_own = false;
  with_own_heap([&](Heap& heap) {
    is_own = heap.contains(block);
    if (is_own && !heap.free(block)) refuse_second_free();
  });
  if (!is_own) free_foreign_block(block);
}

std::size_t usable_size(void* block) noexcept {
  if (image::is_chunk_memory(block)) return is_loan(block) ? Loans::size_of(block) : Heap::usable_size(block);
  const ProcessCode process;
  return block != nullptr ? usable_size_for_process(block) : 0;
}

void* reallocate(void* block, std::size_t size) noexcept {
  Actor* const actor = running_actor();
  const bool is_chunk_memory = image::is_chunk_memory(block);
  if (!is_chunk_memory && !must_keep_process_blocks(actor)) {
    const ProcessCode process(actor);
    return reallocate_for_process(block, size);
  }
  bool is_own = false;
  if (is_chunk_memory) with_own_heap([&](Heap& heap) { is_own = heap.contains(block); });
  const std::size_t old_size = is_own ? Heap::usable_size(block) : usable_size(block);
  if (is_own && size <= old_size && size >= old_size / 2) return block;

  // Room to spare keeps a caller that grows by small steps linear.
  const Wanted wanted{size > old_size ? std::max(size, old_size + old_size / 4) : size};
  void* moved = nullptr;
  if (is_own) {
    with_own_heap([&](Heap& heap) { moved = allocate_in(heap, wanted); });
  } else if (const ProcessCode process(actor); process.caller() != nullptr && is_chunk_memory) {
    moved = memory_of(*actor).loans().allocate(wanted.size);
  } else {
    moved = allocate_for_process(wanted, true);
  }
  if (moved == nullptr) return nullptr;
  std::memcpy(moved, block, std::min(size, old_size));
  deallocate(block);
  return moved;
}

}  // namespace recant::interpose

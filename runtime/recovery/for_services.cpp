#include "recovery/for_services.hpp"

#include <algorithm>

#include "image/process_search.hpp"
#include "recovery/recovery.hpp"

namespace recant::runtime {
namespace {

__attribute__((no_sanitize("address"))) void add_pointers(std::span<const std::byte> memory,
                                                          std::vector<const void*>& targets) {
  for (std::size_t offset = 0; offset + sizeof(void*) <= memory.size(); offset += sizeof(void*)) {
    const void* word = nullptr;
    __builtin_memcpy(static_cast<void*>(&word), memory.data() + offset, sizeof word);
    if (image::is_chunk_memory(word)) targets.push_back(word);
  }
}

/// Whatever looks like a pointer to a block keeps it.
[[gnu::noinline]] void free_unreachable(image::Heap& heap, std::span<const std::byte> roots) {
  if (!heap.has_blocks()) return;
  const std::vector<image::Chunk> blocks = heap.blocks();
  std::vector<bool> is_reached(blocks.size());
  std::vector<const void*> targets;
  add_pointers(roots, targets);
  for (const image::Crossing& crossing : image::search_from_everywhere().found)
    targets.push_back(crossing.target);
  while (!targets.empty()) {
    const auto index = image::find_block(blocks, targets.back());
    targets.pop_back();
    if (!index || is_reached[*index]) continue;
    is_reached[*index] = true;
    add_pointers(blocks[*index], targets);
  }
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    if (!is_reached[index]) static_cast<void>(heap.free(blocks[index].data()));
  }
}

}  // namespace

std::vector<OpenCheckpoint> ActorRecovery::open_checkpoints(Peeker& peeker) const {
  constexpr std::size_t most_checkpoints = std::size_t{1} << 20U;  // A torn view may claim any number.
  std::vector<OpenCheckpoint> open;
  std::vector<std::byte> history_bytes;
  std::vector<std::byte> checkpoint_bytes;
  std::vector<std::byte> image_bytes;
  const protocol::History* const history = peeker.view(&participant_.history(), history_bytes);
  if (history == nullptr || history->checkpoints().size() > most_checkpoints) return open;
  for (const protocol::Checkpoint& original : history->checkpoints()) {
    const protocol::Checkpoint* const checkpoint = peeker.view(&original, checkpoint_bytes);
    if (checkpoint == nullptr || !checkpoint->is_open()) continue;
    if (const SavedActor* const image = peeker.view(static_cast<SavedActor*>(checkpoint->image), image_bytes))
      open.push_back({image->state.wait.site, image->taken});
  }
  return open;
}

bool ActorRecovery::has_running_threads() const {
  return memory_.threads() != nullptr && memory_.threads()->are_running();
}

std::optional<OpenTransaction> ActorRecovery::innermost_transaction() const {
  const auto checkpoints = participant_.history().checkpoints();
  for (std::size_t index = checkpoints.size(); index-- > 0;) {
    if (!checkpoints[index].is_open()) continue;
    const auto& image = *static_cast<const SavedActor*>(checkpoints[index].image);
    if (image.is_transaction && image.state.stops == actor_.state.stops)
      return OpenTransaction{checkpoints[index].tag->id.serial, image.state.wait.site};
  }
  return std::nullopt;
}

void ActorRecovery::abort(OpenTransaction transaction, std::exception_ptr& error) {
  try {
    std::rethrow_exception(std::exchange(error, nullptr));
  } catch (...) {
    rollback_cause_ = std::make_unique<RollbackCause>(RollbackCause{CarriedException()});
  }
  const auto index = find_open(transaction.serial);
  RECANT_ASSERT(index);
  roll_back(*index, transaction.site);
}

void ActorRecovery::collect_garbage() {
  if (memory_.is_exposed()) return;
  has_garbage_ = true;
  free_unreachable(heap(), std::as_bytes(std::span(&actor_.state, 1)));
}

void ActorRecovery::collect_last_garbage() {
  has_garbage_ = false;
  if (memory_.is_exposed() || has_running_threads()) return;
  memory_.open();
  free_unreachable(heap(), {});
}

}  // namespace recant::runtime

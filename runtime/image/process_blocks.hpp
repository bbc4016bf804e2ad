// Where the blocks that the program's process code has allocated begin, and how long they are. An allocator
// does not say, and a search for pointers has to know. The runtime's own blocks are left out.
#pragma once

#include <cstddef>
#include <functional>
#include <mutex>
#include <span>

namespace recant::image {

using Bytes = std::span<const std::byte>;

/// Who asked for a block.
enum class Keeper : bool { program, c_library };

struct Noted {
  std::size_t size = 0;
  Keeper keeper = Keeper::program;
};

/// The caller has zeroed the block: what an earlier tenant left could pass for a pointer.
void note_process_block(const void* block, std::size_t size, Keeper keeper) noexcept;
/// Call it before any block is freed. The size is zero if it was not noted.
Noted forget_process_block(const void* block) noexcept;

/// The child of a `fork` does not have the thread that may have frozen the blocks.
void thaw_blocks_in_child() noexcept;

/// While one lives, a thread that frees a noted block waits.
class FrozenBlocks {
 public:
  FrozenBlocks();
  FrozenBlocks(const FrozenBlocks&) = delete;
  FrozenBlocks& operator=(const FrozenBlocks&) = delete;
  ~FrozenBlocks();

  /// Empty if there is none, or if it begins more than 4 KiB before `address`.
  [[nodiscard]] Bytes containing(const void* address) const;
  /// True if a block has been noted or forgotten since this was last asked.
  [[nodiscard]] bool have_changed_lately() const;
  /// In the order of their addresses. It is slow.
  void for_each_of_program(const std::function<void(Bytes)>& visit) const;
};

}  // namespace recant::image

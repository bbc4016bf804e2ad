#pragma once

#include <cstddef>
#include <recant/pid.hpp>
#include <vector>

#include "fiber/stack_pool.hpp"

namespace recant::runtime {

class Node;

/// While one exists, its thread keeps used memory, addresses and stacks for itself. Workers would
/// otherwise queue at the node's locks, and take longer to spawn together than one alone.
class Spares {
 public:
  static constexpr std::size_t block_bytes = 128;       ///< Enough for most envelopes.
  static constexpr std::size_t small_block_bytes = 56;  ///< Enough for the cell of a checkpoint.

  Spares();
  Spares(const Spares&) = delete;
  Spares& operator=(const Spares&) = delete;
  ~Spares();

  // Any thread may call these. They fall back on `operator new`, `Addresses` and `StackPool`, and throw as
  // those do.

  static void* acquire_block();
  static void release_block(void* block) noexcept;
  static void* acquire_small_block();
  static void release_small_block(void* block) noexcept;
  static Pid acquire_address(Node& node, int where);
  /// `pid` is of this node, and was handed out by it.
  static void release_address(Node& node, Pid pid);
  static Stack acquire_stack(Node& node);
  static void release_stack(Node& node, Stack stack);

 private:
  void refill_blocks();

  std::vector<void*> blocks_;
  std::vector<void*> small_blocks_;
  std::vector<Pid> addresses_;
  std::vector<Stack> stacks_;
};

/// For `std::allocate_shared` of a small object, as process code.
template <class T>
struct SpareBlocks {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name

  SpareBlocks() = default;
  template <class Other>
  explicit SpareBlocks(SpareBlocks<Other> /*other*/) {}

  T* allocate(std::size_t /*one*/) {
    static_assert(sizeof(T) <= Spares::small_block_bytes);
    return static_cast<T*>(Spares::acquire_small_block());
  }
  void deallocate(T* block, std::size_t /*one*/) noexcept { Spares::release_small_block(block); }
  bool operator==(const SpareBlocks&) const = default;
};

}  // namespace recant::runtime

#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "fiber/fiber.hpp"

namespace recant::runtime {

/// A suspended fiber uses a few hundred bytes of its stack, and keeps a page and a part of a page table for
/// them. To *pack* it is to copy those bytes aside, and give the rest back. It is unpacked at the same
/// address.
///
/// A packed stack is inaccessible, so that a stray pointer to it faults, and is served by `unpack_at`,
/// instead of reading zeros. That splits a mapping. So neighbours are packed as one run, and the runs are
/// limited.
class PackedStacks {
 public:
  /// The caller keeps these from being resumed. It may leave some as they are.
  void pack(std::span<Fiber*> fibers);
  /// It may unpack its neighbours too.
  void unpack(Fiber& fiber);
  /// For a fault. Returns false if no packed stack holds that address.
  bool unpack_at(const void* address);
  void unpack_all();

 private:
  using Run = std::vector<Fiber*>;  ///< Side by side, lowest first.
  using Runs = std::map<const std::byte*, Run>;

  void pack_run(std::span<Fiber*> fibers);
  Runs::iterator run_at(const void* address);
  void unpack_in(Runs::iterator run, const void* address);

  static void restore(std::span<Fiber* const> fibers);

  std::mutex mutex_;
  Runs runs_;  ///< By where they begin.
};

}  // namespace recant::runtime

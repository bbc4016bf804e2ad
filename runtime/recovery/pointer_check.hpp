#pragma once

#include <cstddef>
#include <optional>
#include <recant/site.hpp>
#include <vector>

#include "image/heap.hpp"

namespace recant::runtime {

struct Actor;

/// Brackets a restore, and finds the globals that lead into the actor's heap. Their owner does not know of
/// the rollback, so what they lead to must come through it unchanged.
///
/// A search reads all the process's memory. So it is made at the first rollbacks of each site, and after that
/// for about 2% of the time, unless RECANT_CHECK_POINTERS says otherwise.
class PointerCheck {
 public:
  PointerCheck(const Actor& actor, const image::Heap& heap, Site checkpoint);

  /// After the restore. Ends the process if a global has been harmed.
  void conclude() const {
    if (!reached_.empty()) [[unlikely]]
      compare();
  }

 private:
  struct Reached {
    const void* root;
    image::Chunk block;
    std::vector<std::byte> bytes;
  };

  /// Returns how many words it has read.
  std::size_t search();
  void compare() const;

  const Actor& actor_;
  const image::Heap& heap_;
  Site checkpoint_;
  std::vector<Reached> reached_;
};

}  // namespace recant::runtime

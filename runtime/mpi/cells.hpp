#pragma once

#include <cstdint>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "protocol/tag.hpp"

namespace recant::mpi {

/// A tag between two nodes.
struct WireTag {
  protocol::CheckpointId id;
  std::uint32_t hops = 0;  ///< How many nodes in a row have made a new cell for it.
  std::uint16_t is_final = 0;
  std::uint8_t is_isolated = 0;  ///< Then its age follows.
  std::uint8_t has_ended = 0;
};

/// The one cell that this node has for each checkpoint whose tag has left it or come to it.
///
/// A cell that nothing refers to is forgotten after a while. That is safe: a commit or a roll follows every
/// message that may bring its tag back. But round a ring of nodes the tag could stay ahead of its commit for
/// ever. It then makes more hops than there are nodes, and each such lap doubles the time for which its
/// cells are kept, until it meets one that is final.
class Cells {
 public:
  explicit Cells(int nodes) : nodes_(nodes) {}

  WireTag leave(const protocol::Tag& tag);
  /// The caller makes the cell final, if `wire` says so.
  protocol::Tag arrive(const WireTag& wire, protocol::Age age = {});

  std::vector<protocol::Tag> final_tags();
  [[nodiscard]] std::size_t size() const { return entries_.size(); }

  /// The least number of new cells between two sweeps.
  static constexpr std::size_t sweep_interval = 1024;

 private:
  struct Entry {
    protocol::Tag tag;
    std::uint32_t hops;
    std::uint64_t sweeps_left;  ///< Counts down while nothing else refers to the cell.
  };

  struct Hash {
    std::size_t operator()(protocol::CheckpointId id) const noexcept {
      return id.owner * 0x9e3779b97f4a7c15U + id.serial;
    }
  };

  Entry& add(protocol::Tag tag, std::uint32_t hops);
  void sweep();

  const std::uint32_t nodes_;
  std::mutex mutex_;
  std::unordered_map<protocol::CheckpointId, Entry, Hash> entries_;
  std::size_t sweep_at_ = sweep_interval;
};

}  // namespace recant::mpi

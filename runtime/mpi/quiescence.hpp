#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "mpi/collectives.hpp"
#include "mpi/links.hpp"

namespace recant::mpi {

/// The parts of a run. Each ends when all nodes are quiet in it, but `quit` ends the first at once.
enum class Phase : std::uint8_t { running, draining, ending };

/// Finds out that no node has anything to do and nothing is under way, by the four-counter method: the nodes
/// add up what they have sent and received, each at a moment when it is quiet. If two rounds in a row give
/// one number four times, nothing can have happened since the first. All nodes see that in the same round.
class Quiescence {
 public:
  explicit Quiescence(const Group& group) : group_(group) {}

  /// Call it only while this node is quiet, and has sent all its records. Never blocks.
  bool is_reached(Phase phase, Traffic traffic);

 private:
  /// Sent, received, and the phase.
  using Counts = std::array<std::uint64_t, 3>;

  const Group group_;
  MPI_Request round_ = MPI_REQUEST_NULL;
  Counts own_{};
  Counts totals_{};
  std::optional<Counts> previous_;
};

}  // namespace recant::mpi

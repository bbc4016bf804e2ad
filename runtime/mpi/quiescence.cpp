#include "mpi/quiescence.hpp"

#include <utility>

namespace recant::mpi {

bool Quiescence::is_reached(Phase phase, Traffic traffic) {
  if (round_ == MPI_REQUEST_NULL) {
    own_ = {traffic.sent, traffic.received, static_cast<std::uint64_t>(phase)};
    MPI_Iallreduce(own_.data(), totals_.data(), static_cast<int>(own_.size()), MPI_UINT64_T, MPI_SUM,
                   group_.communicator, &round_);
  }
  int done = 0;
  MPI_Test(&round_, &done, MPI_STATUS_IGNORE);
  if (done == 0) return false;
  const bool is_steady = std::exchange(previous_, totals_) == totals_;
  const auto [sent, received, phases] = totals_;
  return is_steady && sent == received && phases == static_cast<std::uint64_t>(phase) * group_.nodes;
}

}  // namespace recant::mpi

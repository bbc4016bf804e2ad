// Steps that all nodes take together, at the start and the end of a run. Unlike MPI's blocking calls, these
// nap while they wait.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <string>
#include <vector>

namespace recant::mpi {

/// The nodes of the job.
struct Group {
  MPI_Comm communicator = MPI_COMM_NULL;
  int node = 0;
  int nodes = 1;
};

void await(MPI_Request& request);

/// Returns the value of node 0.
int broadcast(const Group& group, int value);
std::uint64_t largest(const Group& group, std::uint64_t value);
/// Returns the texts of all nodes, in their order.
std::vector<std::string> gather(const Group& group, const std::string& text);

}  // namespace recant::mpi

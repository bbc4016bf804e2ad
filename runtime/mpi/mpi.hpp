// The optional library that connects nodes: a `Transport` on MPI, with one node for each rank.
//
// `Cluster` lives as long as the job, and an `Exchange` for one run. That writes envelopes as records
// (wire.hpp) to the `Links`, keeps one cell for each checkpoint (`Cells`), and finds the end of the run
// (`Quiescence`).
//
// - The records from one node to another keep their order, as the protocol needs.
// - One thread at a time calls MPI.
#pragma once

#include <string>
#include <vector>

#include "mpi/collectives.hpp"
#include "serial/serial.hpp"

namespace recant::mpi {

/// Sets `shared_modules`. Returns, on every node, a message for the user if the program differs between them;
/// else nothing. The system's libraries may differ, but then no address in them crosses.
std::string agree_on_modules(const Group& group, const std::vector<Module>& own);

}  // namespace recant::mpi

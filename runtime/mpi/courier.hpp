#pragma once

#include <functional>
#include <thread>

namespace recant::mpi {

/// A thread that calls `round` every few milliseconds. The worker that polls MPI also runs actors, and one of
/// them may sit in a system call or in `outside` for as long as it likes.
std::jthread start_courier(std::function<void()> round);

}  // namespace recant::mpi

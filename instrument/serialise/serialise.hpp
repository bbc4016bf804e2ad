#pragma once

#include <memory>

#include "source/rule.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// In a program that is built for MPI: marks each send and spawn whose values can cross to another node,
/// describes their classes, and refuses a `send` or `spawn_on` that cannot cross. include/recant/mpi/ defines
/// the forms that it emits.
std::unique_ptr<Rule> serialise_for_mpi(const Unit& unit);

}  // namespace recant::instrument

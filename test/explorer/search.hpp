#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "scenario.hpp"
#include "setup.hpp"

namespace explorer {

struct Result {
  std::size_t states = 0;  ///< Distinct ones; for `sample`, moves.
  bool complete = false;   ///< Every interleaving was covered.
  std::string violation;   ///< Empty if there is none. Its first word is its kind, such as "orphan:".
  std::string report;      ///< The program, the run that goes wrong, and the violation.
};

/// Visits every state that the scenario can reach, or the first `limit`. A run that can go on for ever is a
/// violation too. The run that is reported is a shortest one, unless finding that would pass the limit.
Result explore(const Scenario& scenario, const Setup& setup, std::size_t limit);

/// Follows random runs to their end, for a scenario with too many states to visit.
Result sample(const Scenario& scenario, const Setup& setup, std::size_t runs, std::uint64_t seed);

}  // namespace explorer

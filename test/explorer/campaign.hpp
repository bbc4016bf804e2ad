#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace explorer {

/// The sum over many generated programs, each in every placement.
struct Tally {
  std::size_t searches = 0;
  std::size_t cut_short = 0;
  std::size_t states = 0;
  std::string report;  ///< Of the violation that ended the campaign, if any.
};

/// Explores small programs, from `seed` on, until it has seen `states`; at most `limit` in one search.
Tally explore_generated(std::uint64_t seed, std::size_t states, std::size_t limit);

/// Samples runs of large programs, from `seed` on, until it has made `moves`.
Tally sample_generated(std::uint64_t seed, std::size_t moves);

}  // namespace explorer

#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "generator.hpp"

namespace explorer {

/// The sum over many generated programs, each in every placement.
struct Tally {
  std::size_t searches = 0;
  std::size_t cut_short = 0;
  std::size_t states = 0;
  std::string report;  ///< Of the violation that ended the campaign, if any.
};

/// The seeds take turns among these.
using Families = std::vector<Family>;

/// Explores small programs, from `seed` on, until it has seen `states`; at most `limit` in one search.
Tally explore_generated(const Families& families, std::uint64_t seed, std::size_t states, std::size_t limit);

/// Samples runs of large programs, from `seed` on, until it has made `moves`.
Tally sample_generated(const Families& families, std::uint64_t seed, std::size_t moves);

}  // namespace explorer

#include "campaign.hpp"

#include "search.hpp"

namespace explorer {
namespace {

template <class Search>
Tally campaign(const Families& families, std::uint64_t seed, Size size, std::size_t states, Search search) {
  Tally tally;
  for (; tally.states < states; ++seed) {
    const Scenario scenario = generate(seed, size, families[seed % families.size()]);
    for (const Placement placement : placements) {
      const Result result = search(scenario, placement, seed);
      ++tally.searches;
      tally.cut_short += result.complete ? 0 : 1;
      tally.states += result.states;
      if (result.violation.empty()) continue;
      tally.report = "seed " + std::to_string(seed) + ": " + result.report;
      return tally;
    }
  }
  return tally;
}

}  // namespace

Tally explore_generated(const Families& families, std::uint64_t seed, std::size_t states, std::size_t limit) {
  return campaign(families, seed, Size::small, states,
                  [&](const Scenario& scenario, Placement placement, std::uint64_t) {
                    return explore(scenario, {placement}, limit);
                  });
}

Tally sample_generated(const Families& families, std::uint64_t seed, std::size_t moves) {
  return campaign(families, seed, Size::large, moves,
                  [](const Scenario& scenario, Placement placement, std::uint64_t own_seed) {
                    return sample(scenario, {.placement = placement, .rollbacks = 3, .hasty_probes = 3}, 10,
                                  own_seed);
                  });
}

}  // namespace explorer

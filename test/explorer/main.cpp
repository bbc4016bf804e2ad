// Long runs of the explorer, and a way to try a program of one's own.
#include <charconv>
#include <cstdio>
#include <stdexcept>
#include <string_view>

#include "campaign.hpp"
#include "search.hpp"

namespace {

using namespace explorer;

constexpr const char* usage =
    R"(usage: explore states COUNT [SEED]   every interleaving of small generated programs
       explore moves COUNT [SEED]    random runs of large generated programs
       explore program TEXT          every interleaving of TEXT, such as 'p: check t, send q, retry t; q: recv'
)";

std::uint64_t number(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) {
    throw std::invalid_argument("expected a whole number, not '" + std::string(text) + "'");
  }
  return value;
}

int conclude(const std::string& report) {
  std::fputs(report.empty() ? "no violation\n" : report.c_str(), stdout);
  return report.empty() ? 0 : 1;
}

int explore_program(const Scenario& scenario) {
  for (const Placement placement : placements) {
    const Result result = explore(scenario, {placement}, 20'000'000);
    if (!result.violation.empty()) return conclude(result.report);
    std::printf("%s: %s %zu states\n", std::string(name_of(placement)).c_str(),
                result.complete ? "all" : "the first", result.states);
  }
  return conclude({});
}

int run(const std::vector<std::string_view>& words) {
  if (words.size() == 2 && words[0] == "program") return explore_program(Scenario(words[1]));
  if (words.size() < 2 || words.size() > 3 || (words[0] != "states" && words[0] != "moves")) {
    std::fputs(usage, stderr);
    return 2;
  }
  const std::uint64_t seed = words.size() == 3 ? number(words[2]) : 1;
  const Families families{Family::plain, Family::isolated, Family::services, Family::isolated,
                          Family::services};
  if (words[0] == "moves") {
    const Tally tally = sample_generated(families, seed, number(words[1]));
    std::printf("%zu moves in %zu searches\n", tally.states, tally.searches);
    return conclude(tally.report);
  }
  const Tally tally = explore_generated(families, seed, number(words[1]), 200'000);
  std::printf("%zu states in %zu searches, %zu of them cut short\n", tally.states, tally.searches,
              tally.cut_short);
  return conclude(tally.report);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run({argv + 1, argv + argc});
  } catch (const std::logic_error& error) {
    std::fprintf(stderr, "explore: %s\n", error.what());
    return 2;
  }
}

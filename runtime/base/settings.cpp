#include "base/settings.hpp"

#include <charconv>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>

namespace recant::runtime {
namespace {

/// An empty variable counts as unset.
std::string_view variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

[[noreturn]] void refuse(const char* name, const std::string& expected) {
  throw std::invalid_argument(std::string(name) + " is '" + std::string(variable(name)) + "'; it must be " +
                              expected);
}

std::optional<std::uint64_t> number(const char* name, std::uint64_t least, std::uint64_t most) {
  const std::string_view text = variable(name);
  if (text.empty()) return std::nullopt;
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || value < least || value > most) {
    refuse(name, "a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return value;
}

}  // namespace

Settings Settings::from_environment() {
  Settings settings;
  if (const auto threads = number("RECANT_THREADS", 1, 1024))
    settings.threads = static_cast<unsigned>(*threads);
  settings.seed = number("RECANT_SEED", 0, std::numeric_limits<std::uint64_t>::max());
  settings.stack_bytes = number("RECANT_STACK", 16U << 10U, std::uint64_t{4} << 30U);
  settings.inject_percent = static_cast<unsigned>(number("RECANT_INJECT", 0, 100).value_or(0));
  if (const auto check = number("RECANT_CHECK_POINTERS", 0, 1)) settings.check_pointers = *check == 1;

  settings.check_writes = number("RECANT_CHECK", 0, 1) == 1U;
  if (settings.check_writes) settings.threads = 1;

  const std::string_view placement = variable("RECANT_PLACEMENT");
  settings.spread = placement == "spread";
  if (!settings.spread && !placement.empty() && placement != "local") {
    refuse("RECANT_PLACEMENT", "'local' or 'spread'");
  }
  return settings;
}

}  // namespace recant::runtime

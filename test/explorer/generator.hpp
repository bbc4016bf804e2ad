#pragma once

#include <cstdint>

#include "scenario.hpp"

namespace explorer {

enum class Size : std::uint8_t {
  small,  ///< Mostly within reach of `explore`.
  large,  ///< For `sample`.
};

enum class Family : std::uint8_t {
  plain,     ///< Checkpoints that close in any order, and messages at random.
  isolated,  ///< The same in nested blocks: isolated ones, plain ones, and those with deadlines.
  services,  ///< Clients that ask servers in such blocks, directly or through a gateway.
};

/// The same seed gives the same scenario on every platform.
Scenario generate(std::uint64_t seed, Size size, Family family);

/// The text of a program of `Family::services`.
std::string write_services(std::uint64_t seed, Size size);

}  // namespace explorer

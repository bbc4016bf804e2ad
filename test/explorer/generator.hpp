#pragma once

#include <cstdint>

#include "scenario.hpp"

namespace explorer {

enum class Size : std::uint8_t {
  small,  ///< Mostly within reach of `explore`.
  large,  ///< For `sample`.
};

/// The same seed gives the same scenario on every platform.
Scenario generate(std::uint64_t seed, Size size);

}  // namespace explorer

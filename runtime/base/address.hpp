#pragma once

#include <cstdint>
#include <recant/pid.hpp>

namespace recant::runtime {

/// What a `Pid` encodes. Slots are reused; the generation tells their tenants apart, and is never zero.
struct Address {
  static constexpr unsigned slot_bits = 24;
  static constexpr unsigned generation_bits = 28;
  static constexpr unsigned node_bits = 12;
  static constexpr std::uint32_t last_slot = (1U << slot_bits) - 1;
  static constexpr std::uint32_t last_generation = (1U << generation_bits) - 1;

  int node;
  std::uint32_t slot;
  std::uint32_t generation;

  [[nodiscard]] static Address of(Pid pid) {
    const std::uint64_t bits = pid.bits();
    return {static_cast<int>(bits >> (slot_bits + generation_bits)),
            static_cast<std::uint32_t>(bits) & last_slot,
            static_cast<std::uint32_t>(bits >> slot_bits) & last_generation};
  }

  [[nodiscard]] Pid pid() const {
    return Pid::from_bits(static_cast<std::uint64_t>(node) << (slot_bits + generation_bits) |
                          std::uint64_t{generation} << slot_bits | slot);
  }
};

}  // namespace recant::runtime

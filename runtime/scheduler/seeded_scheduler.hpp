#pragma once

#include <cstdint>

#include "scheduler/scheduler.hpp"

namespace recant::runtime {

std::unique_ptr<Scheduler> make_seeded_scheduler(Node& node, std::uint64_t seed);

}  // namespace recant::runtime

#pragma once

#include <cstdint>
#include <recant/pid.hpp>

namespace recant::detail {

/// Names one ask. Every request begins with this.
struct Ticket {
  Pid asker;
  Pid asked;
  std::uint64_t id = 0;  ///< Counts up for each asker, and is never used again after a rollback.
};

/// The running actor has taken a request. If it ends without answering, the asker must be told.
void owe_answer(const Ticket& ticket);

}  // namespace recant::detail

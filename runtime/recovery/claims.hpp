// A transaction that stalls at a busy gateway would stall there again for as long as the gateway has clients:
// it takes its other actors first, and the gateway gets stuck on them. So its next attempt begins by claiming
// the actors that it could not reach.
//
// A claim is a message of the transaction, with no value. It waits in the lane of the message that was not
// taken, and a receive that names that type takes it, answers, and goes on waiting. The protocol sees nothing
// but a message.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "protocol/mailbox.hpp"

namespace recant::runtime {

struct Claims {
  /// What this actor had not taken when a transaction of `owner` was probed.
  struct Missed {
    protocol::ActorId owner;
    const detail::Type* type;
  };

  std::vector<Missed> missed;  ///< Only the latest few.

  // As an owner.
  std::vector<protocol::ActorId> unreached;
  std::uint64_t checkpoint = 0;  ///< The serial of the attempt that awaits answers, or zero.
  std::size_t unanswered = 0;
};

}  // namespace recant::runtime

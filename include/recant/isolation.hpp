// Transactions that run as if nothing else did, and transactions with a deadline.
//
//   Transaction tx{isolated};
//   Transaction tx{isolated, 200ms};
//   Transaction tx{200ms};
#pragma once

#include <recant/actor.hpp>
#include <recant/timed_out.hpp>

namespace recant {

/// Makes a `Transaction` serializable. An actor that takes one of its messages serves nobody else until it
/// ends. On a conflict one side is rolled back, and starts again from its declaration.
inline constexpr detail::Isolated isolated{};

}  // namespace recant

// Not a part of <recant/actor.hpp>: programs may have a `TimedOut` of their own.
#pragma once

#include <stdexcept>

namespace recant {

/// A deadline has passed.
class [[gnu::visibility("default")]] TimedOut : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
  using RecantTextOnly = TimedOut;  ///< See mpi/exceptions.hpp.
};

}  // namespace recant

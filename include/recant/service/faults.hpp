// Makes a bug cost one request. docs/faults.md says what can be contained, and what cannot.
#pragma once

#include <recant/detail/failed_assertion.hpp>
#include <stdexcept>

namespace recant {

/// A bug in actor code has been contained. The text gives its cause and its line.
class [[gnu::visibility("default")]] Fault : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
  using RecantTextOnly = Fault;  ///< It crosses nodes as its text.
};

namespace detail {
void contain_faults();
}  // namespace detail

/// From now on a division by zero, an access near null, a trap, a stack overflow or a failed `assert` in
/// actor code rolls back the innermost `Transaction`, which throws `Fault`. With none open, only that actor
/// fails.
///
/// Throws std::logic_error during a run, and std::runtime_error in a program where it cannot work.
inline void contain_faults() {
  detail::catch_assertions();
  detail::contain_faults();
}

}  // namespace recant

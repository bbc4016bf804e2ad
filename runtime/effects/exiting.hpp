#pragma once

#include <cstdint>

namespace recant::runtime {

enum class Exit : std::uint8_t {
  at_once,       ///< As by `_exit`.
  with_handlers  ///< The program's handlers and static destructors run first.
};

/// The running code is about to end the process. An actor that depends only on the checkpoints of others
/// first waits until it is final, or until nobody else can move, so a rollback still undoes the call. Then
/// held output is written, and the rest is process code.
void before_exit(Exit kind);

/// Covers the calls of `exit` that nothing stands in front of: in a plain program, and inside the C library.
/// It is too late to wait there.
void register_exit_handler();

}  // namespace recant::runtime

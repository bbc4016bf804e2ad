// Containing a bug drops the actor's frames without unwinding them. This decides whether the C library can
// bear that.
//
// Its own locks cannot be seen, except those of files. So a call of it counts as holding one, unless it is
// known not to: it is on a list, or it has no frame at all, which waiting for a lock would need.
#pragma once

#include "fiber/stack_pool.hpp"
#include "service/bug.hpp"

namespace recant::runtime {

/// Call it once, before the others. Returns false if the C library cannot be told from the program.
bool find_calls_without_locks();

struct DeadFrames {
  bool may_hold_lock = false;
  /// Where the return address lies of the outermost call that may hold one. Null if there is none.
  const void** return_address = nullptr;
  /// For an overflow: where the return address lies that leads back into the frame that is to blame, because
  /// it recurs or is large. Null if the overflow struck in that very frame.
  const void** return_to_culprit = nullptr;
};

/// Looks at the frames that this thread has on `stack`, and notes the innermost in `bug`. It does not
/// allocate, and may be called on a signal stack.
DeadFrames examine_frames(const Stack& stack, Bug& bug);

}  // namespace recant::runtime

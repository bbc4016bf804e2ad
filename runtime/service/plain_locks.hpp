// A fault under a lock must end the process, so `ActorState::locks_taken` has to be right. The recovery
// library counts by defining the lock functions. For a plain program that would cost every user of this
// archive, which any call of them would draw in. So here the loader's tables are changed instead, once faults
// are contained.
#pragma once

namespace recant::runtime {

/// Counts the locks that actor code takes from now on, in the objects that are loaded now. The initialiser of
/// a static counts as one.
void count_plain_locks();

}  // namespace recant::runtime

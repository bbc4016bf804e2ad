#pragma once

namespace recant::runtime {

/// Makes `flush_before_exit` write out all that the run which begins now holds. What is final goes to its
/// destination. The rest goes to standard error, each line marked as not final.
void prepare_last_output();

/// False outside a run, and in the child of a `fork` or a `vfork`.
bool is_in_run();

}  // namespace recant::runtime

// Starts and ends a run: one `Node`, from the call of `run` to its return. At most one exists at a time.
//
// A run is over when no actor can move and nothing can wake one, or when a `quit` has become final. Then:
//
//  1. The scheduler's threads return. An actor that is busy suspends at its next hook, and one that stays
//     blocked in a system call is dropped. From here on only the caller of `run` touches actors, so nothing
//     races.
//  2. The transport is drained. Every node then knows all that is final.
//  3. Changes that are final are stored, and effects performed. The node closes: what is posted from now on
//     is dropped, and so is what the inboxes still hold.
//  4. Unless `quit` ended the run, it reports a standstill: who waits for what.
//  5. Histories are abandoned, in all actors before any code runs. Destructors have effects, so they must see
//     a state that stands. After `quit` or a standstill that is each actor's last final state. Otherwise
//     nothing depends on the open checkpoints, and the present state stands.
//  6. Each actor is resumed with `Stop`, so that its destructors run, and is retired. One that is in a hook
//     is dropped as it is, because no exception can leave a hook.
//  7. The destructors' changes are stored and their effects performed, and the nodes agree on a status.
#pragma once

#include <recant/pid.hpp>

namespace recant::runtime {

class Node;

/// Takes steps 3 to 7, and returns this node's status. `first` is null if the first actor is on another node.
int shut_down(Node& node, Pid first);

}  // namespace recant::runtime

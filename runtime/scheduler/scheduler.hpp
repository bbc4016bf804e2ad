// Decides who runs next, and where. There are two schedulers:
//
// - `ThreadScheduler` runs actors on a pool of `Worker`s, and has a monitor thread to keep the time.
// - The seeded one runs them on one thread, in an order and a virtual time that only the seed decides.
//
// Both move an actor in the same two steps: `prepare` (intake.hpp) takes its envelopes, and `Runner::resume`
// runs its fiber. An actor that has been claimed is in exactly one queue, or with one worker, until `prepare`
// parks it. Both ask `Wakers` whether the run is over when no actor can move.
#pragma once

#include <memory>

#include "actor/scheduler.hpp"

namespace recant::runtime {

/// The one that the node's settings ask for.
std::unique_ptr<Scheduler> make_scheduler(Node& node);

}  // namespace recant::runtime

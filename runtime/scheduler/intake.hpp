// What a worker does with an actor that it has claimed, other than running its code.
#pragma once

#include "actor/actor.hpp"

namespace recant::runtime {

/// Takes the actor's envelopes. Returns true if its fiber can now be resumed. Otherwise the actor has been
/// parked, and the claim is over. Either way effects may have become ready, which the caller releases.
bool prepare(Actor& actor);

/// Frees an actor that has ended and is final, or that the end of the run has stopped.
void retire(Actor& actor);

}  // namespace recant::runtime

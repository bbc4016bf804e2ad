// How an actor waits for the store. Both are called on its fiber, as process code, and stop the actor if the
// store has failed: what would follow depends on changes that are lost.
#pragma once

#include <recant/site.hpp>

namespace recant::runtime {

struct Actor;

/// Returns when every change that is final now is on disk. The thread waits too.
void flush_store(Actor& actor);

/// The same for a final actor that may suspend. Its thread runs other actors meanwhile.
void await_store(Actor& actor, Site site);

}  // namespace recant::runtime

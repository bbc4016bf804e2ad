#pragma once

#include <recant/site.hpp>

namespace recant::runtime {

struct Actor;

/// Blocks the running actor until it is final and its held effects have been performed. Fails it if that
/// cannot happen because of a checkpoint of its own. `what` names the caller's need, for that message.
void settle(Actor& actor, Site site, const char* what);

}  // namespace recant::runtime

// The lines of `list_actors`. Call these as process code.
#pragma once

#include <string>

#include "actor/actor.hpp"

namespace recant::runtime {

/// For the thread that has claimed the actor. Empty if the slot is vacant.
std::string line_of_claimed(const Actor& actor);

/// For any thread, about an actor that does not answer. The kernel copies all that this looks at, so it
/// cannot crash or disturb the actor. It is right if the actor has not suspended meanwhile.
std::string line_of_silent(const Actor& actor, bool is_caller);

}  // namespace recant::runtime

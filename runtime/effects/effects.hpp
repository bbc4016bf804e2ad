// What cannot be undone, and so waits until it is final: output, `on_commit` and `quit`. Each becomes an
// `Effect` in the node's `Outbox`, which performs them one at a time, in causal order. `settle` waits for
// that; `outside` does not, and runs the user's code as the process.
//
// The standard streams are captured for the length of a run (output.hpp). Nothing that an actor writes to
// them appears before it is final.
#pragma once

#include <recant/site.hpp>
#include <string_view>

namespace recant::runtime {

struct Actor;

/// Blocks the running actor until it is final, earlier changes are on disk, and its held effects have been
/// performed. Fails it if that cannot happen because of a checkpoint of its own. `what` names the caller's
/// need, for that message.
void settle(Actor& actor, Site site, const char* what);

/// Takes a write to descriptor 1 or 2 as held output of the running actor. Called as actor code; it runs none
/// of the user's. Returns false for any other descriptor, or if the streams are not captured.
bool hold_output(int descriptor, std::string_view text);

}  // namespace recant::runtime

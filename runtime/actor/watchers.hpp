// `watch` and `Down`. A watch is no message: it must not draw its target into the watcher's checkpoints. So
// the watcher undoes it by itself, and the target keeps its watchers outside its images.
#pragma once

#include "actor/actor.hpp"

namespace recant::runtime {

/// Has `watcher` sent a `Down` when `target` ends. A rollback takes that back.
void add_watch(Actor& watcher, Pid target);

/// Marks the actor as ended, and sends `Down` to its watchers. A rollback that revives it undoes those sends.
void announce_end(Actor& actor);

/// Takes a control envelope about a watch.
void take_watch_control(Actor& actor, const Envelope& control);
/// The same for an actor that is gone.
void answer_watch_control(Node& node, const Envelope& control);

/// True for a `Down` whose watch has been rolled back.
bool answers_undone_watch(const Actor& actor, const Message& message);

}  // namespace recant::runtime

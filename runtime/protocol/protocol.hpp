// The rollback protocol, as a deterministic state machine with no threads, clocks or I/O. docs/protocol.md
// gives its rules; the explorer runs this very code through every interleaving.
//
// Each actor has a `Participant`, which keeps a `History` of its unresolved checkpoints and reaches the world
// only through a `Host`. Messages carry a `Tag` for each of those checkpoints, and actors tell each other of
// commits and rollbacks by `Notification`.
//
// - A history is empty exactly if its actor is final.
// - Its checkpoints are in the order of their epochs, and it holds each tag once.
// - Each `roll` is answered by one `done`. An actor that awaits one takes no step of its own.
// - No checkpoint is both final and rolled back.
// - An open isolated checkpoint has not `ended`.
#pragma once

#include "protocol/participant.hpp"

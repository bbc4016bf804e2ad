// The optional library behind <recant/net.hpp>.
//
// A socket is an `Endpoint` in process memory, and a handle holds only its `Key`. So a rollback touches no
// socket: each step that is not final leaves an `UndoRecord`, which takes it back.
//
// - A read moves the cursor of the endpoint's `Input`, which keeps the bytes until that read is final.
// - An accept that is undone puts its connection back at the listener.
// - A write and a close are `Effect`s. They pass the outbox by only when nothing is in it or can hold them
// up.
// - `Keepers` knows whose end closes the socket.
//
// Actors make the system calls themselves, and none blocks. One that must wait tells the `Reactor`, which the
// workers poll. An endpoint has a lock of its own. No thread holds two, nor one while it suspends or performs
// effects.
#pragma once

#include <cstddef>
#include <recant/net/handle.hpp>

#include "base/base.hpp"

namespace recant::net {

using namespace runtime;  // NOLINT(google-build-using-namespace): no public header includes this

/// An actor may have this much of one socket's input, and as much output, that is not final. Past that it
/// gets an error: a wait could be for a commit that in turn waits for the actor.
inline constexpr std::size_t most_unfinished_bytes = std::size_t{64} << 20;

}  // namespace recant::net

// Each actor has its own std::cout, std::cerr, std::clog and wide twins, in its heap. So their format,
// locale, state and buffer are restored with it, and no other actor sees them. Rewritten actor code gets one
// in place of the global stream. Other code goes on with the global, whose buffer follows the actor's
// redirection.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <ostream>

#include "effects/formats.hpp"

namespace recant::runtime {

struct Actor;

/// One of an actor's standard streams. It is made at its first use.
struct OwnStream {
  virtual ~OwnStream() = default;
};
using OwnStreams = std::array<std::unique_ptr<OwnStream>, standard_streams>;

/// In actor code, turns an address in a global standard stream into the same place in the actor's own. Any
/// other address stays as it is.
void* own_counterpart(void* address);

/// The running actor's own stream for `global`, if the actor has given it another buffer. Otherwise null.
template <class Char>
std::basic_ostream<Char>* redirected_stream(const std::basic_ostream<Char>& global);

/// The formats that the actor inherited, with its changes. Called as process code.
std::shared_ptr<const Formats> formats_of(Actor& actor, const OwnStreams& streams);

}  // namespace recant::runtime

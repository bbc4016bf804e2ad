// How diagnostics speak of an actor.
#pragma once

#include <string>

namespace recant::runtime {

struct Actor;

/// Such as "actor 'bank' <2.1>".
std::string describe(const Actor& actor);

/// Such as "waits in receive for Ack or Refusal at bank.cpp:12".
std::string describe_wait(const Actor& actor);

}  // namespace recant::runtime

// How diagnostics speak of an actor.
#pragma once

#include <csignal>
#include <string>

namespace recant::runtime {

struct Actor;

/// Such as "actor 'bank' <2.1>".
std::string describe(const Actor& actor);

/// Such as "waits in receive for Ack or Refusal at bank.cpp:12".
std::string describe_wait(const Actor& actor);

/// A handler of SIGSEGV. It ends the process with a message if the running actor has overflowed its stack.
bool report_overflow(siginfo_t& fault, ucontext_t& context);

}  // namespace recant::runtime

#pragma once

#include <ucontext.h>

#include <csignal>

namespace recant::runtime {

/// A handler of SIGSEGV. It ends the process with a message if the running actor has overflowed its stack.
bool report_overflow(siginfo_t& fault, ucontext_t& context);

}  // namespace recant::runtime

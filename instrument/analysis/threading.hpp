// Recognises the calls that take locks, start threads and install signal handlers.
#pragma once

#include "analysis/call_search.hpp"

namespace recant::instrument {

/// The kinds of lock that a call may take.
enum class Locking : std::uint8_t {
  none,
  watched,    ///< It goes through the POSIX calls that the runtime stands in front of.
  unwatched,  ///< A spin lock, a C11 mutex or a `std::counting_semaphore`.
  once,       ///< `call_once`, whose body the runtime runs as process code.
};

Locking locking_by(const Call& call);

bool starts_thread(const Call& call);

/// A search for the calls that start a thread, themselves or through a library's headers.
CallSearch search_for_thread_starts(CallGraph& graph);

/// The same for the calls that take a watched lock.
CallSearch search_for_locks(CallGraph& graph);

/// The functions that `stmt` makes the handler of a signal.
Functions handlers_installed_by(const clang::Stmt& stmt);

}  // namespace recant::instrument

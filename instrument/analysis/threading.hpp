// Recognises the calls that start threads and install signal handlers.
#pragma once

#include "analysis/call_search.hpp"

namespace recant::instrument {

bool starts_thread(const Call& call);

/// A search for the calls that start a thread, themselves or through a library's headers.
CallSearch search_for_thread_starts(CallGraph& graph);

/// The functions that `stmt` makes the handler of a signal.
Functions handlers_installed_by(const clang::Stmt& stmt);

}  // namespace recant::instrument

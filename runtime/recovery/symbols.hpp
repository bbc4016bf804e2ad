#pragma once

#include <string>

namespace recant::runtime {

/// The name of the global, thread-local or function at `address`. Without a symbol table it is "FILE+OFFSET",
/// and outside any loaded object it is empty. `dladdr` would not do: it knows only exported symbols.
std::string symbol_at(const void* address);

/// For a signal handler: "FILE:LINE" of the interrupted `instruction`, or of its innermost caller in the
/// user's source. Empty without debug information or `addr2line`.
std::string users_line(const void* instruction);

}  // namespace recant::runtime

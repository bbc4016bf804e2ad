#pragma once

#include <string>

namespace recant::runtime {

/// The name of the global, thread-local or function at `address`. Without a symbol table it is "FILE+OFFSET",
/// and outside any loaded object it is empty. `dladdr` would not do: it knows only exported symbols.
std::string symbol_at(const void* address);

}  // namespace recant::runtime

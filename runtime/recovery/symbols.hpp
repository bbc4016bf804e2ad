#pragma once

#include <cstdint>
#include <string>

namespace recant::runtime {

/// The name of the variable at `offset` in an ELF file's address space. Without a symbol table it is
/// "FILE+OFFSET". `dladdr` would not do: it knows only exported symbols.
std::string symbol_at(const std::string& file, std::uintptr_t offset);

}  // namespace recant::runtime

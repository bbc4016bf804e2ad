#pragma once

#include <clang/AST/Decl.h>

#include <cstdint>

namespace recant::instrument {

enum class Io : std::uint8_t {
  none,
  input,  ///< Reads standard input.
  other,  ///< Uses a file, a socket or the process.
};

/// What a function of the C library, POSIX or std::filesystem does outside the program. A function that takes
/// a stream or a FILE gives `none`: that argument decides.
Io io_of(const clang::FunctionDecl& function);

}  // namespace recant::instrument

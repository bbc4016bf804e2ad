// Tells by its address whether code or data is part of the C and C++ libraries, and not of the program.
#pragma once

#include <cstdint>
#include <string_view>

namespace recant::runtime {

enum class Library : std::uint8_t {
  other,
  loader,
  c,
  support,  ///< The C++ library, the unwinder, a sanitizer.
};

Library library_named(std::string_view path);

Library library_at(const void* address) noexcept;

/// True for the C library and the loader. It is quick enough for each `malloc`.
bool is_c_library(const void* address) noexcept;

}  // namespace recant::runtime

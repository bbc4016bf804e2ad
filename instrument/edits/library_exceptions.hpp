#pragma once

#include <vector>

#include "source/unit.hpp"

namespace recant::instrument {

/// The types that may be thrown on this file's behalf by code that is not rewritten: by the templates and
/// inline functions that it uses from system headers, and by the compiled libraries that it calls.
std::vector<clang::QualType> library_exceptions(const Unit& unit);

}  // namespace recant::instrument

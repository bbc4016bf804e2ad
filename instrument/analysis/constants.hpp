#pragma once

#include <clang/AST/Type.h>

#include "source/unit.hpp"

namespace recant::instrument {

/// Whether `handle` is a pointer, a reference, a view or a `std::shared_ptr` through which nothing can be
/// changed. Actors may share what it leads to, if the process owns that.
bool refers_to_constant(const Unit& unit, clang::QualType handle);

}  // namespace recant::instrument

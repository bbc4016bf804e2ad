// What kind of change it is to change an object of some type.
#pragma once

#include <optional>

#include "analysis/changes.hpp"

namespace recant::instrument {

/// `by` is the function that makes the change, if one does. None for types whose change is no matter of
/// state: locks have a rule of their own, and a `FILE` is input and output.
std::optional<Change::Kind> kind_of_change(clang::QualType type, const clang::FunctionDecl* by = nullptr);

/// A mutex of the standard library or of POSIX.
bool is_mutex(clang::QualType type);

/// Whether an object of `type` is nothing but its bytes.
bool is_plain_data(clang::QualType type);

}  // namespace recant::instrument

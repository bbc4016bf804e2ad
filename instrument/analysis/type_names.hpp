#pragma once

#include <optional>
#include <string>

#include "source/unit.hpp"

namespace recant::instrument {

/// How code at the end of the file can name `type`. None unless the name is sure to mean it there: a local,
/// private or hidden type has none.
std::optional<std::string> name_at_end_of_file(const Unit& unit, clang::QualType type);

/// The same for a class template.
std::optional<std::string> name_at_end_of_file(const Unit& unit, const clang::NamedDecl& decl);

}  // namespace recant::instrument

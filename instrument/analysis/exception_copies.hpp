#pragma once

#include <cstdint>
#include <string>

#include "source/unit.hpp"

namespace recant::instrument {

/// What becomes of a copy of an exception when the rollback takes the actor's memory away.
struct ExceptionCopy {
  /// From best to worst. The first three are those of rt::Aliasing.
  enum class Kind : std::uint8_t { none, direct, indirect, impossible };

  Kind kind = Kind::none;
  std::string field;  ///< The one that shares memory.

  /// The arguments that tell rt::carry about it; empty if there is nothing to tell.
  [[nodiscard]] std::string as_arguments() const;
};

ExceptionCopy judge_copy(const Unit& unit, clang::QualType type);

/// Whether the runtime itself knows how to copy this class.
bool is_standard_exception(clang::QualType type);

}  // namespace recant::instrument

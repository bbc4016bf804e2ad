// Whether a value that holds a `unique_ptr` or an `exception_ptr` can be copied with what those own, as
// recant/detail/deep_copy.hpp does it.
#pragma once

#include <llvm/ADT/SetVector.h>

#include <optional>
#include <string>

#include "source/unit.hpp"

namespace recant::instrument {

struct DeepCopyPlan {
  struct Obstacle {
    clang::QualType type;
    std::string reason;  ///< Follows the name of the type, and ends in a remedy.
  };

  std::optional<Obstacle> obstacle;
  /// The user's classes that need a member `recant_copy`.
  llvm::SetVector<const clang::CXXRecordDecl*> classes;
};

/// The plan is empty for a type whose copy constructor does all that is needed.
DeepCopyPlan plan_deep_copy(const Unit& unit, clang::QualType type);

}  // namespace recant::instrument

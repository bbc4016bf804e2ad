// Whether a type can be stored, and which classes must be described for that.
#pragma once

#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringSet.h>

#include <optional>

#include "serialise/obstacle.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Walks bases, fields and elements. It must agree with the forms in recant/durable/.
class StorableSurvey {
 public:
  /// How a part comes to exist when it is loaded.
  enum class Origin : bool { with_its_owner, made_anew };

  explicit StorableSurvey(const Unit& unit) : unit_(unit) {}

  std::optional<Obstacle> add(clang::QualType type, Origin origin) { return walk({type, "", {}}, origin); }

  /// The classes with fields that the types which were added are made of.
  [[nodiscard]] llvm::ArrayRef<const clang::CXXRecordDecl*> classes() const { return classes_.getArrayRef(); }

 private:
  using Outcome = std::optional<Obstacle>;

  // `at` is the obstacle that it would be, without a reason.
  Outcome walk(const Obstacle& at, Origin origin);
  Outcome walk_standard(const clang::CXXRecordDecl& record, const Obstacle& at, Origin origin);
  Outcome walk_members(const clang::CXXRecordDecl& record, const Obstacle& at, llvm::StringSet<>& names);
  [[nodiscard]] bool can_make(const clang::CXXRecordDecl& record) const;

  const Unit& unit_;
  llvm::SmallPtrSet<const clang::CXXRecordDecl*, 8> seen_;
  llvm::SetVector<const clang::CXXRecordDecl*> classes_;
};

}  // namespace recant::instrument

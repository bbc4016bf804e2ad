// Whether a type can cross to another node, and what must be described for that.
#pragma once

#include <llvm/ADT/SmallPtrSet.h>

#include <optional>
#include <string>
#include <vector>

#include "serialise/classes.hpp"
#include "serialise/closures.hpp"
#include "serialise/obstacle.hpp"

namespace recant::instrument {

/// Walks bases, fields, captures and elements. It must agree with `Parts::add` in recant/mpi/layout.hpp.
class Survey {
 public:
  Survey(const Unit& unit, const ClassDescriptions& classes, const ClosureDescriptions& closures)
      : unit_(unit), classes_(classes), closures_(closures) {}

  std::optional<Obstacle> add(clang::QualType type) { return walk({type, "", {}}); }

  /// What the types that were added need, if none had an obstacle.
  [[nodiscard]] const std::vector<ClassParts>& classes() const { return found_classes_; }
  [[nodiscard]] const std::vector<const clang::CXXRecordDecl*>& closures() const { return found_closures_; }

 private:
  using Outcome = std::optional<Obstacle>;

  // `at` is the obstacle that it would be, without a reason.
  Outcome walk(const Obstacle& at);
  Outcome walk_record(const clang::CXXRecordDecl& record, const Obstacle& at);
  Outcome walk_standard(const clang::CXXRecordDecl& record, const Obstacle& at);
  Outcome walk_closure(const clang::CXXRecordDecl& closure, const Obstacle& at);
  Outcome walk_members(const clang::CXXRecordDecl& record, const Obstacle& at);

  const Unit& unit_;
  const ClassDescriptions& classes_;
  const ClosureDescriptions& closures_;
  llvm::SmallPtrSet<const clang::CXXRecordDecl*, 8> seen_;
  std::vector<ClassParts> found_classes_;
  std::vector<const clang::CXXRecordDecl*> found_closures_;
};

}  // namespace recant::instrument

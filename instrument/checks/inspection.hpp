// The run-time check of where the pointers in a value lead. recant/rt/inspector.hpp carries it out.
#pragma once

#include <llvm/ADT/MapVector.h>

#include <set>

#include "checks/border.hpp"

namespace recant::instrument {

class Inspections {
 public:
  explicit Inspections(const Unit& unit) : unit_(unit) {}

  /// Makes the program inspect the value before it crosses. False if some of its pointers are out of reach.
  bool add(const Crossing& crossing);

  /// Gives each class on the way to a pointer its member `recant_inspect`.
  void finish();

 private:
  bool add_captures(const clang::LambdaExpr& lambda);
  bool reach(clang::QualType type);
  bool reach_members(const clang::CXXRecordDecl& record);
  [[nodiscard]] bool has_pointers(clang::QualType type) const;

  const Unit& unit_;
  llvm::DenseMap<const clang::CXXRecordDecl*, bool> reached_;
  /// For each class as written, the fields that have pointers in some instance.
  llvm::MapVector<const clang::CXXRecordDecl*, std::set<std::string>> fields_;
};

}  // namespace recant::instrument

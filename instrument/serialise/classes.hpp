#pragma once

#include <clang/AST/DeclCXX.h>
#include <llvm/ADT/MapVector.h>

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "source/unit.hpp"

namespace recant::instrument {

/// A class that is more than plain bytes, with the bases and fields that make it so.
struct ClassParts {
  const clang::CXXRecordDecl* record = nullptr;
  std::vector<const clang::CXXBaseSpecifier*> bases = {};
  std::vector<const clang::FieldDecl*> fields = {};
  bool has_own_functions = false;  ///< The user's cereal functions serialise it as a whole.
};

/// Writes out the parts of classes: at the end of the file where that can name them, and else in a member
/// that is added to the class.
class ClassDescriptions {
 public:
  explicit ClassDescriptions(const Unit& unit) : unit_(unit) {}

  [[nodiscard]] bool can_describe(const ClassParts& parts) const;
  void describe(const ClassParts& parts);
  /// Adds the members. That of a template must serve all its instantiations.
  void finish();

 private:
  struct Member {
    std::set<std::string> fields;
    bool has_own_functions = false;
  };

  [[nodiscard]] std::optional<std::string> from_outside(const ClassParts& parts) const;
  [[nodiscard]] std::string body_of(const clang::CXXRecordDecl& written, const Member& member) const;

  const Unit& unit_;
  std::set<std::string> described_;
  llvm::MapVector<const clang::CXXRecordDecl*, Member> members_;
};

}  // namespace recant::instrument

#pragma once

#include <clang/AST/ExprCXX.h>
#include <llvm/ADT/DenseMap.h>

#include <optional>
#include <string>
#include <vector>

#include "source/unit.hpp"

namespace recant::instrument {

/// The lambdas of the user's code. A closure's fields have no names, so it is described by the types of its
/// captures, and its captures are written out so that every compiler keeps their order.
class ClosureDescriptions {
 public:
  explicit ClosureDescriptions(const Unit& unit) : unit_(unit) {}

  void note(const clang::LambdaExpr& lambda) { lambdas_[lambda.getBeginLoc()].push_back(&lambda); }

  [[nodiscard]] bool can_describe(const clang::CXXRecordDecl& closure) const {
    return captures_of(closure).has_value();
  }
  void describe(const clang::CXXRecordDecl& closure) const;

 private:
  struct Captures {
    std::vector<std::string> implicit;
    std::vector<std::string> types;  ///< Of the implicit ones first.

    friend bool operator==(const Captures&, const Captures&) = default;
  };

  /// None unless one text is right for all instantiations.
  [[nodiscard]] std::optional<Captures> captures_of(const clang::CXXRecordDecl& closure) const;
  [[nodiscard]] std::optional<Captures> captures_of(const clang::LambdaExpr& lambda) const;
  [[nodiscard]] std::optional<std::string> type_of_initialiser(const clang::VarDecl& capture) const;

  const Unit& unit_;
  /// Each lambda as written, and its instantiations.
  llvm::DenseMap<clang::SourceLocation, std::vector<const clang::LambdaExpr*>> lambdas_;
};

}  // namespace recant::instrument

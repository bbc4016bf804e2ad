#pragma once

#include <clang/AST/Type.h>

#include <string>

namespace recant::instrument {

/// The first part of a value that cannot cross to another node, or cannot be stored.
struct Obstacle {
  clang::QualType type;
  std::string path;                ///< Such as `lines[].price`. Empty if it is the value itself.
  clang::SourceLocation declared;  ///< The last field or capture on that way.
  std::string reason = {};         ///< Follows "which".
  bool is_base = false;
  /// It is meant to be sent within its node. So only a send that does leave is refused, when it runs.
  bool stays_on_node = false;

  [[nodiscard]] Obstacle because(const char* why) const { return {type, path, declared, why, is_base}; }

  [[nodiscard]] Obstacle into_member(clang::QualType its_type, llvm::StringRef name,
                                     clang::SourceLocation where) const {
    return {its_type, path + (path.empty() || name.empty() ? "" : ".") + name.str(), where};
  }

  /// `its_type` is the argument at `index` of the standard template `holder`.
  [[nodiscard]] Obstacle into_argument(clang::QualType its_type, llvm::StringRef holder, size_t index) const {
    return {its_type, path + step_into(holder, index), declared};
  }

 private:
  static std::string step_into(llvm::StringRef holder, size_t index) {
    if (holder == "optional") return ".value()";
    if (holder == "tuple" || holder == "variant") return ".get<" + std::to_string(index) + ">()";
    const std::string half = index == 0 ? ".first" : ".second";
    return holder == "pair" ? half : holder.ends_with("map") && index < 2 ? "[]" + half : "[]";
  }
};

}  // namespace recant::instrument

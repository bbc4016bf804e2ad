#pragma once

#include <llvm/ADT/DenseSet.h>

#include <set>
#include <utility>
#include <vector>

#include "source/unit.hpp"

namespace recant::instrument {

/// Finds the types that code which is not rewritten may throw on this file's behalf: the templates and inline
/// functions that it uses from system headers, and the compiled libraries that it calls.
///
/// It follows names as a linker does, not calls, since a function may be reached through its address. It must
/// not go further: naming a class of a library that is included but never used would make the program need
/// that library.
class LibraryExceptions {
 public:
  explicit LibraryExceptions(const Unit& unit) : unit_(unit) {}

  /// Notes what one node of the user's code refers to.
  void follow(const clang::Stmt& stmt);

  /// Call once, after all of the user's code has been followed.
  std::vector<clang::QualType> find();

 private:
  /// A library is taken to be a namespace or, in the global one, a folder of headers.
  using Library = std::pair<const clang::DeclContext*, llvm::StringRef>;

  void reach(const clang::Decl* decl);
  void scan(const clang::Stmt* code);
  void scan(const clang::FunctionDecl& function);
  void add_classes_of_called_libraries(const clang::DeclContext& scope);
  [[nodiscard]] bool belongs_to_called_library(const clang::CXXRecordDecl& record) const;
  [[nodiscard]] llvm::StringRef file_of(const clang::Decl& decl) const;
  [[nodiscard]] Library library_of(const clang::Decl& decl) const;

  const Unit& unit_;
  llvm::DenseSet<const clang::Decl*> reached_;
  std::vector<const clang::Decl*> pending_;
  std::set<Library> called_libraries_;
  std::set<llvm::StringRef> called_headers_;
  std::vector<clang::QualType> types_;
};

}  // namespace recant::instrument

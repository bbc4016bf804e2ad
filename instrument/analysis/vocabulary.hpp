// Who provides a declaration, and how to recognise the standard library's.
#pragma once

#include <clang/AST/DeclCXX.h>

#include <cstdint>
#include <initializer_list>
#include <string>

#include "source/unit.hpp"

namespace recant::instrument {

enum class Provider : std::uint8_t { user, library, standard, recant };

Provider provider_of(const Unit& unit, const clang::Decl& decl);

/// Whether `decl` is in `std`, or in a namespace where the standard library keeps its details.
bool is_standard(const clang::Decl& decl);

/// Empty for constructors, operators and unnamed classes.
llvm::StringRef identifier_of(const clang::NamedDecl& decl);

/// The name of a standard class or function without its namespace; empty for anything else, and for null.
llvm::StringRef standard_name(const clang::NamedDecl* decl);
llvm::StringRef standard_name(clang::QualType type);

/// The name of a function with C linkage; empty for any other, and for null.
llvm::StringRef c_name(const clang::FunctionDecl* function);

bool is_one_of(llvm::StringRef name, std::initializer_list<llvm::StringRef> names);

/// The definition of the class that `type` is or refers to; null if there is none.
const clang::CXXRecordDecl* class_of(clang::QualType type);

/// The class that declares a member function; null for any other function.
const clang::CXXRecordDecl* class_of(const clang::FunctionDecl& function);

/// The member called `name`, which may be inherited; null if there is none.
const clang::NamedDecl* find_member(const clang::CXXRecordDecl& record, llvm::StringRef name);

/// How a diagnostic names `decl`: in quotes, with its class, without template arguments.
std::string quoted(const clang::NamedDecl& decl);
std::string quoted(clang::QualType type, const clang::ASTContext& context);

}  // namespace recant::instrument

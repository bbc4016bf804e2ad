// The types that hold other values, and whose parts emitted code can reach.
#pragma once

#include <clang/AST/DeclCXX.h>

#include <optional>
#include <string>

#include "source/unit.hpp"

namespace recant::instrument {

using Types = llvm::SmallVector<clang::QualType, 2>;

/// The types among the template arguments of `record`, with packs spread out.
Types type_arguments(const clang::CXXRecordDecl& record);

/// Whether `record` is a standard type that holds values of its template arguments, and that
/// recant/detail/holders.hpp can take apart.
bool is_standard_holder(const clang::CXXRecordDecl& record);

/// The template that `record` is an instance of, or itself. Members are added to that text.
const clang::CXXRecordDecl& class_as_written(const clang::CXXRecordDecl& record);

/// Whether a member function can be added to `record` that names each of its bases and fields.
bool can_list_members(const Unit& unit, const clang::CXXRecordDecl& record);

/// How a member function of a class as written names the type of one of its bases.
std::string spelling_of_base(const Unit& unit, const clang::CXXBaseSpecifier& base);

/// Adds public members at the end of a class as written.
void add_members(const Unit& unit, const clang::CXXRecordDecl& written, const std::string& members);

}  // namespace recant::instrument

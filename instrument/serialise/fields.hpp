// Writes out the fields of a stored class, by name: at the end of the file where that can name them, and else
// in a member that is added to the class. recant/durable/fields.hpp defines the forms.
#pragma once

#include <clang/AST/DeclCXX.h>

#include "source/unit.hpp"

namespace recant::instrument {

/// Whether no reference can bind to it.
bool is_narrow(const clang::FieldDecl& field);

bool can_describe_fields(const Unit& unit, const clang::CXXRecordDecl& record);
void describe_fields(const Unit& unit, llvm::ArrayRef<const clang::CXXRecordDecl*> classes);

}  // namespace recant::instrument

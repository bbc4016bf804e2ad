// What a hand-written copy constructor does with each member.
#pragma once

#include <clang/AST/DeclCXX.h>

namespace recant::instrument {

/// Null if `record` is copied member by member, or not at all.
const clang::CXXConstructorDecl* own_copy_constructor(const clang::CXXRecordDecl& record);

/// Whether `constructor` is seen to take the member over from the original, unchanged and always.
bool copies_as_is(const clang::CXXConstructorDecl& constructor, const clang::FieldDecl& field);
bool copies_as_is(const clang::CXXConstructorDecl& constructor, const clang::CXXBaseSpecifier& base);

}  // namespace recant::instrument

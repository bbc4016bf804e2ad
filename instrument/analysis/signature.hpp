// What a declaration alone says about a call.
//
// Bodies are read where there are any. But the members of standard classes are judged by their declarations,
// which are exact enough, cost nothing, and are the same in every standard library.
#pragma once

#include "analysis/call.hpp"

namespace recant::instrument {

bool is_judged_by_signature(const clang::FunctionDecl& function);

/// Whether the member function changes its object. One that has a const twin, like `begin`, only gives
/// access.
bool changes_object(const clang::FunctionDecl& function);

/// Whether the function changes the argument itself, by assigning to it or moving from it.
bool changes_argument(const Call& call, unsigned index);

/// Whether the function changes what the argument points to.
bool changes_pointee(const Call& call, unsigned index);

/// Whether the function may keep a copy of the argument.
bool copies_argument(const Call& call, unsigned index);

/// Whether `type` is a standard stream or stream buffer of any kind, or derives from one.
bool is_stream(clang::QualType type);

}  // namespace recant::instrument

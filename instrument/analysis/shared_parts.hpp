// What a copy of a value still has in common with the original.
#pragma once

#include <clang/AST/DeclCXX.h>

#include <cstdint>
#include <string>
#include <vector>

namespace recant::instrument {

/// A part of a value that a copy does not make independent.
struct SharedPart {
  enum class Kind : std::uint8_t {
    pointer,
    reference,  ///< A reference member, a capture by reference or a `std::reference_wrapper`.
    view,
    iterator,
    shared_owner,
    erased,  ///< A `std::function` or `std::any`, whose type does not tell what it holds.
    token,   ///< A `Checkpoint`.
  };

  Kind kind;
  clang::QualType type;
  /// The way to it, such as `lines[].product`. Empty if it is the value itself.
  std::string path;
  /// The last field or capture on that way, if there is one.
  clang::SourceLocation declared;
  /// The last capture on that way, if there is one.
  const clang::LambdaCapture* capture = nullptr;
  /// The value itself is a container, a tuple or the like, and the part is in an element.
  bool is_in_element = false;

  /// Whether it is known to refer to memory that it does not own alone.
  [[nodiscard]] bool refers() const { return kind != Kind::erased && kind != Kind::token; }
};

/// Walks bases, fields, captures and the elements of containers; each class once.
///
/// Pointers to functions and members share nothing. A class with a copy constructor of its own is taken to
/// own what it points to, except for the members which that constructor copies as they are.
std::vector<SharedPart> shared_parts(clang::QualType type);

/// Such as "a pointer" or "a capture by reference".
std::string describe(const SharedPart& part);

}  // namespace recant::instrument

// What the rewriter puts around values that leave an actor, and into their classes. Like the prelude, it
// includes no standard header: inspector.hpp and detail/deep_copy.hpp define the templates.
#pragma once

#include <recant/site.hpp>

#pragma GCC visibility push(default)
namespace recant::rt {

/// Visits the pointers, views and owners in a value, and fails the actor if one leads into an actor's memory.
/// A class of the user's shows it its fields through a member `recant_inspect`, which the rewriter adds.
class Inspector {
 public:
  explicit constexpr Inspector(Site site) noexcept : site_(site) {}

  /// `name` is that of the field or capture, if there is one. `Declared` tells whether that is a reference.
  template <class Declared = void, class T>
  void inspect(const T& value, const char* name = "") const;

 private:
  Site site_;
};

template <class T>
T&& inspected(Site site, T&& value) {
  Inspector(site).inspect(value);
  return static_cast<T&&>(value);
}

/// An array travels as a pointer.
template <class T, decltype(sizeof 0) Size>
auto& inspected(Site site, T (&array)[Size]) {
  Inspector(site).inspect(&array[0]);
  return array;
}

/// The same for a message or a reason, which travels as a `std::string` if it is text.
template <class T>
T&& inspected_unless_text(Site site, T&& value) {
  if constexpr (!requires(const char* const* text) { text = &value; }) Inspector(site).inspect(value);
  return static_cast<T&&>(value);
}

/// A copy that also copies what a `unique_ptr` or an `exception_ptr` holds. A class of the user's makes such
/// a copy in a member `recant_copy`, which the rewriter adds.
template <class T>
T deep_copy(const T& value);

/// Selects the constructor that `recant_copy` calls in a class that is no aggregate.
struct DeepCopy {};

}  // namespace recant::rt
#pragma GCC visibility pop

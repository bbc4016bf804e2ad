// What the rewriter puts around the operand of a `throw`. A file that uses it ends by including thrown.hpp.
#pragma once

#pragma GCC visibility push(default)
namespace recant::rt {

/// Whether a copy of an exception may still refer to the actor's memory, which the rollback takes away.
enum class Aliasing : unsigned char {
  none,
  /// The object itself holds a pointer, view or `shared_ptr`. The runtime looks where it points, and fails
  /// the actor only if that is the actor's memory.
  direct,
  /// It holds one behind a container, where the runtime cannot look. Leaving a `Transaction` fails the actor.
  indirect,
};

/// Registers the type that `throw` makes of a `Thrown`, the first time.
template <class Thrown>
void carry_once(Aliasing aliasing, const char* shared_field) noexcept;

template <class Thrown>
Thrown&& carried(Thrown&& exception, Aliasing aliasing = Aliasing::none,
                 const char* shared_field = "") noexcept {
  carry_once<Thrown>(aliasing, shared_field);
  return static_cast<Thrown&&>(exception);
}

template <template <class> class Wrapper, class Thrown>
void carry_wrapped(const Thrown& /*exception*/, Aliasing aliasing, const char* shared_field) noexcept {
  if constexpr (__is_class(Thrown) && !__is_final(Thrown))
    carry_once<Wrapper<Thrown>>(aliasing, shared_field);
}

/// For a function such as `std::throw_with_nested`, which throws a `Wrapper` derived from its argument.
template <template <class> class Wrapper, class Thrown>
Thrown&& carried_in(Thrown&& exception, Aliasing aliasing = Aliasing::none,
                    const char* shared_field = "") noexcept {
  carry_wrapped<Wrapper>(exception, aliasing, shared_field);
  return static_cast<Thrown&&>(exception);
}

}  // namespace recant::rt
#pragma GCC visibility pop

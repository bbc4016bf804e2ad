#pragma once

#include <type_traits>

namespace recant::detail {

// Overloads, never defined, that read the one parameter off a signature.
template <class R, class P>
std::type_identity<P> parameter_in(R (*)(P));
template <class R, class C, class P>
std::type_identity<P> parameter_in(R (C::*)(P));
template <class R, class C, class P>
std::type_identity<P> parameter_in(R (C::*)(P) const);

/// The type of message that a handler takes, or void if its signature does not say.
template <class F>
auto message_of() {
  if constexpr (requires(F f) { parameter_in(f); }) {
    return std::remove_cvref<typename decltype(parameter_in(std::declval<F>()))::type>();
  } else if constexpr (requires { parameter_in(&F::operator()); }) {
    return std::remove_cvref<typename decltype(parameter_in(&F::operator()))::type>();
  } else {
    return std::type_identity<void>();
  }
}

template <class F>
using MessageOf = typename decltype(message_of<std::decay_t<F>>())::type;

}  // namespace recant::detail

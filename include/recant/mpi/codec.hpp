#pragma once

#include <recant/detail/calls.hpp>
#include <recant/mpi/layout.hpp>

namespace recant::detail {

/// How the values of one type cross. On the wire a type is the address of its codec, so a node needs no
/// registry, and can receive a type that it has not used yet.
struct Codec {
  Type& (*type)();
  void (*save)(mpi::Writer& out, const void* value);
  void (*load)(void* storage, void* reader);
};

}  // namespace recant::detail

namespace recant::mpi {

template <class T>
inline constexpr detail::Codec codec{
    &detail::type_of<T>,
    [](Writer& out, const void* value) { save_value(out, *static_cast<const T*>(value)); },
    [](void* storage, void* reader) { ::new (storage) T(load_value<T>(*static_cast<Reader*>(reader))); }};

template <class T>
inline const bool has_codec = (detail::type_of<T>().codec = &codec<T>) != nullptr;

/// Gives the type its codec when the program starts. The call itself does nothing.
template <class T>
void let_cross() noexcept {
  static_cast<void>(&has_codec<T>);
}

template <class... Parts>
void let_spawn_cross() noexcept {
  let_cross<detail::Call<std::decay_t<Parts>...>>();
}

}  // namespace recant::mpi

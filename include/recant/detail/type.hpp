#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>
#include <typeinfo>

namespace recant::detail {

struct Codec;

/// What a message is to <recant/service.hpp>.
enum class Role : std::uint8_t { none, request, answer };

template <class T>
inline constexpr Role role_of = Role::none;

/// What the runtime knows of a value that it holds for an actor: a message, a spawn or a closure.
struct Type {
  const std::type_info* info;
  std::size_t size;
  std::size_t alignment;
  void (*destroy)(void* value);  ///< Null for a trivially copyable type.
  Role role = Role::none;
  const Codec* codec = nullptr;  ///< How it crosses nodes, if it can.
};

/// Returns the one descriptor of this type in the process, so that types compare by address even
/// between shared libraries with hidden symbols.
Type& intern(const Type& type);

template <class T>
void destroy(void* value) {
  static_cast<T*>(value)->~T();
}

template <class T>
Type& type_of() {
  // NOLINTBEGIN(bugprone-sizeof-expression): a message may be a pointer
  static Type& type = intern({&typeid(T), sizeof(T), alignof(T),
                              std::is_trivially_copyable_v<T> ? nullptr : &destroy<T>, role_of<T>});
  // NOLINTEND(bugprone-sizeof-expression)
  return type;
}

/// How a value crosses the border of an actor. A move hands over storage, which is only sound while actors
/// have no heaps of their own.
enum class Crossing : bool { move, copy };

/// A value on its way out of an actor. The runtime calls `construct` as process code.
struct Outgoing {
  const Type* type;
  void (*construct)(void* storage, void* source);
  void* source;
};

template <class T, class Make>
Outgoing outgoing(Make& make) {
  return {&type_of<T>(),
          [](void* storage, void* source) { ::new (storage) T((*static_cast<Make*>(source))()); }, &make};
}

/// Casts `value` so that initialising from it crosses the border as `How` says.
template <Crossing How, class T>
constexpr decltype(auto) cross(T&& value) noexcept {
  if constexpr (How == Crossing::move) {
    return static_cast<T&&>(value);
  } else {
    return static_cast<const std::remove_reference_t<T>&>(value);
  }
}

}  // namespace recant::detail

// How an exception crosses the rollback of a `Transaction`: it is copied out of the actor, and copied in
// again.
#pragma once

#include <cstddef>
#include <exception>
#include <new>
#include <type_traits>
#include <typeinfo>

#pragma GCC visibility push(default)
namespace recant::rt {

/// Whether a copy of an exception may still refer to the actor's memory, which the rollback takes away.
enum class Sharing : unsigned char {
  none,
  /// The object itself holds a pointer, view or `shared_ptr`. The runtime looks where it points, and fails
  /// the actor only if that is the actor's memory.
  direct,
  /// It holds one behind a container, where the runtime cannot look. Leaving a `Transaction` fails the actor.
  indirect,
};

struct ThrownType {
  const std::type_info* info;
  std::size_t size;
  void (*copy)(void* storage, const void* exception);
  void (*destroy)(void* exception);
  std::nested_exception* (*nested)(void* exception);  ///< Null unless it has that base, which is carried too.
  Sharing sharing;
  const char* shared_field;
};

/// Safe at any time, also during static initialisation, and more than once for a type.
bool register_thrown(const ThrownType& type) noexcept;

/// Lets a `Transaction` carry `T`, if that can be copied. The text of `std::runtime_error` and
/// `std::logic_error`, the paths of `std::filesystem::filesystem_error` and the cause in
/// `std::nested_exception` do not count as sharing: the runtime copies those.
template <class T>
bool carry(Sharing sharing = Sharing::none, const char* shared_field = "") noexcept {
  if constexpr (std::is_copy_constructible_v<T> && std::is_destructible_v<T>) {
    ThrownType type{
        &typeid(T),
        sizeof(T),
        [](void* storage, const void* exception) { ::new (storage) T(*static_cast<const T*>(exception)); },
        [](void* exception) { static_cast<T*>(exception)->~T(); },
        nullptr,
        sharing,
        shared_field};
    if constexpr (std::is_convertible_v<T*, std::nested_exception*>) {
      type.nested = [](void* exception) -> std::nested_exception* { return static_cast<T*>(exception); };
    }
    return register_thrown(type);
  } else {
    return false;
  }
}

}  // namespace recant::rt
#pragma GCC visibility pop

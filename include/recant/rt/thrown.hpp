// How an exception crosses the rollback of a `Transaction`: it is copied out of the actor, and copied in
// again.
#pragma once

#include <cstddef>
#include <exception>
#include <new>
#include <recant/rt/throwing.hpp>
#include <type_traits>
#include <typeinfo>

#pragma GCC visibility push(default)
namespace recant::rt {

struct ThrownType {
  const std::type_info* info;
  std::size_t size;
  void (*copy)(void* storage, const void* exception);
  void (*destroy)(void* exception);
  std::nested_exception* (*nested)(void* exception);  ///< Null unless it has that base, which is carried too.
  Aliasing aliasing;
  const char* shared_field;
};

/// Safe at any time, also during static initialisation, and more than once for a type: the first counts.
bool register_thrown(const ThrownType& type) noexcept;

/// Lets a `Transaction` carry `T`, if that can be copied. The text of `std::runtime_error` and
/// `std::logic_error`, the paths of `std::filesystem::filesystem_error` and the cause in
/// `std::nested_exception` do not count as sharing: the runtime copies those.
template <class T>
bool carry(Aliasing aliasing = Aliasing::none, const char* shared_field = "") noexcept {
  if constexpr (std::is_copy_constructible_v<T> && std::is_destructible_v<T>) {
    ThrownType type{
        &typeid(T),
        sizeof(T),
        [](void* storage, const void* exception) { ::new (storage) T(*static_cast<const T*>(exception)); },
        [](void* exception) { static_cast<T*>(exception)->~T(); },
        nullptr,
        aliasing,
        shared_field};
    if constexpr (std::is_convertible_v<T*, std::nested_exception*>) {
      type.nested = [](void* exception) -> std::nested_exception* { return static_cast<T*>(exception); };
    }
    return register_thrown(type);
  } else {
    return false;
  }
}

template <class Thrown>
void carry_once(Aliasing aliasing, const char* shared_field) noexcept {
  [[maybe_unused]] static const bool registered = carry<std::decay_t<Thrown>>(aliasing, shared_field);
}

}  // namespace recant::rt
#pragma GCC visibility pop

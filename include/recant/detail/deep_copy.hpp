// Copies values that own their contents alone, but whose copy constructor is missing or shares those
// contents.
#pragma once

#include <exception>
#include <recant/detail/holders.hpp>
#include <recant/rt/border.hpp>

namespace recant::detail {

/// An equal exception in the memory of the running code; `thrown` itself if its type cannot be copied.
[[gnu::visibility("default")]] std::exception_ptr copy_exception(const std::exception_ptr& thrown);

template <class T>
concept CopiesItself = requires(const T& value) {
  { value.recant_copy() } -> std::same_as<T>;
};

template <class T>
constexpr bool needs_deep_copy();

template <class T>
inline constexpr bool argument_needs_deep_copy = false;
template <template <class...> class Holder, class... Held>
inline constexpr bool argument_needs_deep_copy<Holder<Held...>> =
    (needs_deep_copy<std::remove_cv_t<Held>>() || ...);

/// It follows template arguments and not elements, so it comes to an end for a type that contains itself.
template <class T>
constexpr bool needs_deep_copy() {
  if constexpr (UniquePointer<T> || CopiesItself<T> || std::is_same_v<T, std::exception_ptr>) {
    return true;
  } else if constexpr (Array<T>) {
    return needs_deep_copy<std::remove_cv_t<typename T::value_type>>();
  } else if constexpr (Optional<T> || Tuple<T> || Variant<T> || Container<T>) {
    return argument_needs_deep_copy<T>;
  } else {
    return false;
  }
}

template <class T>
concept Copyable = needs_deep_copy<T>() || std::is_copy_constructible_v<T>;

template <Container T>
T empty_like(const T& values) {
  if constexpr (requires { values.key_comp(); }) {
    return T(values.key_comp());
  } else if constexpr (requires { values.hash_function(); }) {
    return T(values.bucket_count(), values.hash_function(), values.key_eq());
  } else {
    return T();
  }
}

template <Container T>
T copy_elements(const T& values) {
  T copy = empty_like(values);
  if constexpr (requires { copy.capacity(); }) copy.reserve(values.size());
  for (const auto& element : values) {
    if constexpr (requires { typename T::mapped_type; }) {
      copy.emplace_hint(copy.end(), element.first, rt::deep_copy(element.second));
    } else {
      copy.push_back(rt::deep_copy(element));
    }
  }
  return copy;
}

template <class T, std::size_t... Index>
T copy_members(const T& value, std::index_sequence<Index...> /*indices*/) {
  return T{rt::deep_copy<std::tuple_element_t<Index, T>>(std::get<Index>(value))...};
}

}  // namespace recant::detail

template <class T>
T recant::rt::deep_copy(const T& value) {
  using namespace detail;
  using Value = std::remove_cv_t<T>;
  if constexpr (std::is_reference_v<T>) {
    return value;
  } else if constexpr (!needs_deep_copy<Value>()) {
    return Value(value);
  } else if constexpr (CopiesItself<Value>) {
    return value.recant_copy();
  } else if constexpr (std::is_same_v<Value, std::exception_ptr>) {
    return copy_exception(value);
  } else if constexpr (UniquePointer<Value>) {
    using Pointee = typename Value::element_type;
    return value ? Value(new Pointee(rt::deep_copy(*value))) : Value();
  } else if constexpr (Optional<Value>) {
    return value ? Value(std::in_place, rt::deep_copy(*value)) : Value();
  } else if constexpr (Variant<Value>) {
    return with_alternative(value,
                            [](auto index, const auto& held) { return Value(index, rt::deep_copy(held)); });
  } else if constexpr (Container<Value>) {
    return copy_elements(value);
  } else {
    return copy_members(value, std::make_index_sequence<std::tuple_size_v<Value>>());
  }
}

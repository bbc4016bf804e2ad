// Recognises the standard types that hold other values by their members, to spare every program their
// headers. It must agree with instrument/analysis/holders.cpp.
#pragma once

#include <array>
#include <concepts>
#include <optional>
#include <tuple>
#include <utility>

namespace recant::detail {

template <class T, template <class...> class Template>
inline constexpr bool is_instance = false;
template <class... Arguments, template <class...> class Template>
inline constexpr bool is_instance<Template<Arguments...>, Template> = true;

template <class T>
concept UniquePointer = requires(T& owner) {
  typename T::deleter_type;
  { owner.release() } -> std::same_as<typename T::element_type*>;
  requires !std::is_copy_constructible_v<T>;
};

template <class T>
concept Optional = is_instance<T, std::optional>;

template <class T>
concept Tuple = is_instance<T, std::tuple> || is_instance<T, std::pair>;

template <class T>
concept Variant = requires(const T& value) { value.valueless_by_exception(); };

template <class T>
concept Array = std::same_as<T, std::array<typename T::value_type, std::tuple_size<T>::value>>;

/// Not a JSON value, which is its own element even when it holds a number.
template <class T>
concept Container = requires(const T& values) {
  values.get_allocator();
  values.begin() != values.end();
  requires !std::same_as<typename T::value_type, T>;
};

/// Calls `use` with the index of the alternative that `value` holds, as a constant, and with that
/// alternative.
template <std::size_t Index = 0, template <class...> class Template, class... Alternatives, class Use>
decltype(auto) with_alternative(const Template<Alternatives...>& value, Use use) {
  if constexpr (Index + 1 < sizeof...(Alternatives)) {
    if (value.index() != Index) return with_alternative<Index + 1>(value, use);
  }
  return use(std::in_place_index<Index>, get<Index>(value));
}

}  // namespace recant::detail

// The fields of a simple struct and their names, for a plain build, where no rewriter describes it.
#pragma once

#include <cstddef>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

namespace recant::durable {

inline constexpr std::size_t most_plain_fields = 32;

struct AnyField {
  template <class T>
  operator T() const;  // NOLINT(google-explicit-constructor)
};

/// The most initialisers that the aggregate takes. A base or an array makes that differ from the number of
/// its fields, and then `tie_fields` does not compile.
template <class T, std::size_t... Index>
constexpr std::size_t count_fields(std::index_sequence<Index...> /*at_most*/) {
  if constexpr (sizeof...(Index) == 0 || requires { T{(static_cast<void>(Index), AnyField())...}; }) {
    return sizeof...(Index);
  } else {
    return count_fields<T>(std::make_index_sequence<sizeof...(Index) - 1>());
  }
}

template <class T>
inline constexpr std::size_t field_count = count_fields<T>(std::make_index_sequence<most_plain_fields + 1>());

template <class T>
constexpr bool is_simple_aggregate() {
  if constexpr (std::is_class_v<T> && std::is_aggregate_v<T>) {
    return field_count<T> > 0 && field_count<T> <= most_plain_fields;
  }
  return false;
}

// clang-format off
#define RECANT_TIE(count, ...) \
  if constexpr (field_count<T> == (count)) { \
    auto& [__VA_ARGS__] = object; /* In a plain build a stored struct has no base and no array. */ \
    return std::tie(__VA_ARGS__); \
  }
#define RECANT_TIE_2(count, x, ...) RECANT_TIE(count, __VA_ARGS__) RECANT_TIE((count) + 1, x, __VA_ARGS__)
#define RECANT_TIE_4(count, x, ...) \
  RECANT_TIE_2(count, x##0, __VA_ARGS__) RECANT_TIE_2((count) + 2, x##1, x##a, x##b, __VA_ARGS__)
#define RECANT_TIE_8(count, x, ...) \
  RECANT_TIE_4(count, x##0, __VA_ARGS__) RECANT_TIE_4((count) + 4, x##1, x##a, x##b, x##c, x##d, __VA_ARGS__)

template <class T>
constexpr auto tie_fields(T& object) {
  RECANT_TIE_8(1, field, a)
  RECANT_TIE_8(9, field, a, b, c, d, e, f, g, h, i)
  RECANT_TIE_8(17, field, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q)
  RECANT_TIE_8(25, field, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y)
}
// clang-format on

#undef RECANT_TIE
#undef RECANT_TIE_2
#undef RECANT_TIE_4
#undef RECANT_TIE_8

/// Gives the fields of a `T` constant addresses, without making one.
template <class T>
union Unmade {
  constexpr Unmade() : nothing() {}
  constexpr ~Unmade() {}  // NOLINT(modernize-use-equals-default): that would be deleted

  char nothing;
  T object;
};

template <class T>
inline constinit Unmade<T> unmade;

template <class T>
struct FieldAddress {
  const T* address;
};

/// GCC and Clang spell out the argument, and its last word is the field's name.
template <auto Address>
constexpr auto field_name() {
  std::string_view text = __PRETTY_FUNCTION__;
  text = text.substr(0, text.find_last_not_of(")}] ") + 1);
  return text.substr(text.find_last_of(".:") + 1);
}

template <class T, std::size_t Index>
constexpr auto address_of_field() {
  auto& field = std::get<Index>(tie_fields(unmade<T>.object));
  return FieldAddress<std::remove_reference_t<decltype(field)>>{__builtin_addressof(field)};
}

template <class T, class Visit>
void for_each_field(T& object, Visit visit) {
  [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    static constexpr std::string_view names[] = {field_name<address_of_field<T, Index>()>()...};
    const auto fields = tie_fields(object);
    (visit(names[Index], std::get<Index>(fields)), ...);
  }(std::make_index_sequence<field_count<T>>());
}

}  // namespace recant::durable

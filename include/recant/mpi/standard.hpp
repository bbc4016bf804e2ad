// How addresses and the standard library's types cross.
#pragma once

#include <bit>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <deque>
#include <forward_list>
#include <iterator>
#include <list>
#include <map>
#include <optional>
#include <queue>
#include <recant/detail/holders.hpp>
#include <recant/mpi/archive.hpp>
#include <set>
#include <stack>
#include <tuple>
#include <type_traits>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <variant>

namespace recant::mpi {

template <class T, template <class...> class... Templates>
concept OneOf = (detail::is_instance<T, Templates> || ...);

template <class T>
concept Flat = OneOf<T, std::basic_string, std::vector> && std::is_arithmetic_v<typename T::value_type>;
template <class T>
concept Sequence = OneOf<T, std::vector, std::deque, std::list, std::forward_list> && !Flat<T>;
template <class T>
concept Ordered = OneOf<T, std::set, std::multiset, std::map, std::multimap>;
template <class T>
concept Hashed =
    OneOf<T, std::unordered_set, std::unordered_multiset, std::unordered_map, std::unordered_multimap>;

template <class T>
  requires(std::is_function_v<T> || std::is_same_v<T, const char>)
struct Form<T*> {
  static void save(Writer& out, T* pointer) {
    save_address(out, reinterpret_cast<std::uintptr_t>(pointer),
                 std::is_function_v<T> ? Pointee::code : Pointee::text);
  }
  static T* load(Reader& in) { return reinterpret_cast<T*>(load_address(in)); }
};

template <class T>
  requires std::is_member_function_pointer_v<T>
struct Form<T> {
  /// The Itanium ABI's. For a virtual function the first word is a small offset, which crosses as it is.
  struct Words {
    std::uintptr_t function;
    std::ptrdiff_t adjustment;
  };

  static void save(Writer& out, T pointer) {
    const auto words = std::bit_cast<Words>(pointer);
    save_address(out, words.function, Pointee::code);
    out(words.adjustment);
  }
  static T load(Reader& in) {
    return std::bit_cast<T>(Words{load_address(in), load_value<std::ptrdiff_t>(in)});
  }
};

template <Flat T>
struct Form<T> {
  static void save(Writer& out, const T& values) { out(values); }
  static T load(Reader& in) {
    T values;
    in(values);
    return values;
  }
};

template <class Range>
void save_elements(Writer& out, const Range& range) {
  save_value(out, static_cast<std::size_t>(std::distance(range.begin(), range.end())));
  for (const auto& element : range) save_value(out, element);
}

template <Sequence T>
struct Form<T> {
  static void save(Writer& out, const T& values) { save_elements(out, values); }
  static T load(Reader& in) {
    T values;
    auto count = load_value<std::size_t>(in);
    if constexpr (OneOf<T, std::vector>) values.reserve(count);
    if constexpr (OneOf<T, std::forward_list>) {
      for (; count > 0; --count) values.emplace_front(load_value<typename T::value_type>(in));
      values.reverse();
    } else {
      for (; count > 0; --count) values.emplace_back(load_value<typename T::value_type>(in));
    }
    return values;
  }
};

template <class T>
  requires(Ordered<T> || Hashed<T>)
struct Form<T> {
  static void save(Writer& out, const T& values) {
    if constexpr (Ordered<T>) {
      save_value(out, values.key_comp());
    } else {
      save_value(out, values.hash_function());
      save_value(out, values.key_eq());
    }
    save_elements(out, values);
  }

  static T load(Reader& in) {
    T values = load_empty(in);
    for (auto count = load_value<std::size_t>(in); count > 0; --count)
      values.emplace_hint(values.end(), load_value<typename T::value_type>(in));
    return values;
  }

  static T load_empty(Reader& in) {
    if constexpr (Ordered<T>) {
      return T(load_value<typename T::key_compare>(in));
    } else {
      const auto hash = load_value<typename T::hasher>(in);
      return T(0, hash, load_value<typename T::key_equal>(in));
    }
  }
};

template <class T>
struct Form<std::optional<T>> {
  static void save(Writer& out, const std::optional<T>& value) {
    out(value.has_value());
    if (value) save_value(out, *value);
  }
  static std::optional<T> load(Reader& in) {
    if (!load_value<bool>(in)) return std::nullopt;
    return std::optional<T>(std::in_place, load_value<std::remove_cv_t<T>>(in));
  }
};

template <class... Alternatives>
struct Form<std::variant<Alternatives...>> {
  using Variant = std::variant<Alternatives...>;

  static void save(Writer& out, const Variant& value) {
    out(value.index());
    std::visit([&](const auto& held) { save_value(out, held); }, value);
  }
  static Variant load(Reader& in) {
    return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      static constexpr Variant (*loaders[])(Reader&) = {&load_alternative<Index>...};
      return loaders[load_value<std::size_t>(in)](in);
    }(std::index_sequence_for<Alternatives...>());
  }

  template <std::size_t Index>
  static Variant load_alternative(Reader& in) {
    using Held = std::remove_cv_t<std::variant_alternative_t<Index, Variant>>;
    return Variant(std::in_place_index<Index>, load_value<Held>(in));
  }
};

template <class... Elements>
struct Form<std::tuple<Elements...>> {
  static void save(Writer& out, const std::tuple<Elements...>& values) {
    std::apply([&](const auto&... each) { (save_value(out, each), ...); }, values);
  }
  static std::tuple<Elements...> load([[maybe_unused]] Reader& in) {
    return std::tuple<Elements...>{load_value<std::remove_cv_t<Elements>>(in)...};  // Braces keep the order.
  }
};

/// std::filesystem::path, whose header is too heavy to include for this.
template <class T>
concept Path = requires(const T& path) { path.lexically_proximate(path).native(); } &&
               std::is_same_v<T, decltype(std::declval<const T&>().lexically_normal())>;

template <Path T>
struct Form<T> {
  static void save(Writer& out, const T& path) { out(path.native()); }
  static T load(Reader& in) { return T(load_value<std::string>(in)); }
};

}  // namespace recant::mpi

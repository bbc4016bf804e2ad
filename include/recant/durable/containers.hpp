// How the standard types that hold other values are stored. It must agree with
// instrument/serialise/storable.cpp, and its paths with runtime/durable/gone_fields.cpp.
#pragma once

#include <array>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <optional>
#include <queue>
#include <recant/detail/holders.hpp>
#include <recant/durable/fields.hpp>
#include <set>
#include <stack>
#include <string>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

namespace recant::durable {

template <class T, template <class...> class... Templates>
concept OneOf = (detail::is_instance<T, Templates> || ...);

template <class T>
concept Map = OneOf<T, std::map, std::unordered_map, std::multimap, std::unordered_multimap>;
template <class T>
concept Set = OneOf<T, std::set, std::unordered_set, std::multiset, std::unordered_multiset>;
template <class T>
concept Sequence = OneOf<T, std::vector, std::deque, std::list, std::forward_list, std::basic_string>;

template <class T>
T load_new(const Json& in) {
  T value = make<T>();
  Form<T>::load(in, value);
  return value;
}

template <class Element, class Range>
void save_elements(Writer& out, const Range& elements) {
  out.open('[');
  for (const auto& element : elements) Form<Element>::save(out, element);
  out.close(']');
}

template <class T>
struct ElementOf : std::type_identity<typename T::value_type> {};
template <Map T>
struct ElementOf<T> : std::type_identity<std::pair<typename T::key_type, typename T::mapped_type>> {};

template <class T>
  requires(Map<T> || Set<T> || Sequence<T>)
struct Form<T> {
  using Element = typename ElementOf<T>::type;

  static void describe(Schema& schema, T& /*sample*/) {
    const bool repeats =
        OneOf<T, std::multimap, std::unordered_multimap, std::multiset, std::unordered_multiset>;
    schema.note(std::string(repeats ? "multi" : "") + (Map<T> ? "map" : Set<T> ? "set" : "list"));
    describe_new<Element>(schema, "[]");
  }
  static void save(Writer& out, const T& values) { save_elements<Element>(out, values); }
  static void load(const Json& in, T& values) {
    values.clear();
    for (const Json& element : in.elements()) {
      if constexpr (OneOf<T, std::forward_list>) {
        values.push_front(load_new<Element>(element));
      } else {
        values.insert(values.end(), load_new<Element>(element));
      }
    }
    if constexpr (OneOf<T, std::forward_list>) {
      values.reverse();
    } else if (values.size() != in.size) {
      in.refuse("a list of keys that all differ");
    }
  }
};

/// Deriving reaches the protected members.
template <class T>
  requires OneOf<T, std::stack, std::queue, std::priority_queue>
struct Form<T> : private T {
  using Values = typename T::container_type;

  static void describe(Schema& schema, T& sample) { Form<Values>::describe(schema, sample.*&Form::c); }
  static void save(Writer& out, const T& values) { Form<Values>::save(out, values.*&Form::c); }
  static void load(const Json& in, T& adaptor) {
    Values& values = adaptor.*&Form::c;
    Form<Values>::load(in, values);
    if constexpr (OneOf<T, std::priority_queue>) {
      if (!std::is_heap(values.begin(), values.end(), adaptor.*&Form::comp))
        std::make_heap(values.begin(), values.end(), adaptor.*&Form::comp);
    }
  }
};

template <class T, class Element, std::size_t Size>
struct ArrayForm {
  static void describe(Schema& schema, [[maybe_unused]] T& sample) {
    schema.note("array of " + std::to_string(Size));
    if constexpr (Size > 0) describe_part(schema, "[]", sample[0]);
  }
  static void save(Writer& out, const T& values) { save_elements<Element>(out, values); }
  static void load(const Json& in, T& values) {
    Json::Iterator next = in.elements(Size);
    for (Element& value : values) {
      Form<Element>::load(*next, value);
      ++next;
    }
  }
};

template <class Element, std::size_t Size>
struct Form<Element[Size]> : ArrayForm<Element[Size], Element, Size> {};
template <class Element, std::size_t Size>
struct Form<std::array<Element, Size>> : ArrayForm<std::array<Element, Size>, Element, Size> {};

template <class T>
  requires OneOf<T, std::pair, std::tuple>
struct Form<T> {
  static void describe(Schema& schema, T& sample) {
    schema.note("tuple of " + std::to_string(std::tuple_size_v<T>));
    [[maybe_unused]] int index = 0;
    std::apply(
        [&](auto&... each) { (describe_part(schema, '[' + std::to_string(index++) + ']', each), ...); },
        sample);
  }
  /// The elements of a map have a constant key.
  template <class Tuple>
  static void save(Writer& out, const Tuple& values) {
    out.open('[');
    std::apply([&]<class... Each>(const Each&... each) { (Form<Each>::save(out, each), ...); }, values);
    out.close(']');
  }
  static void load(const Json& in, T& values) {
    [[maybe_unused]] Json::Iterator next = in.elements(std::tuple_size_v<T>);
    std::apply([&]<class... Each>(Each&... each) { ((Form<Each>::load(*next, each), ++next), ...); }, values);
  }
};

template <class T>
struct Form<std::optional<T>> {
  /// An empty optional inside a full one is `[null]`.
  static constexpr bool is_nested = OneOf<T, std::optional>;

  static void describe(Schema& schema, std::optional<T>& /*sample*/) {
    schema.note("optional");
    describe_new<T>(schema, "?");
  }
  static void save(Writer& out, const std::optional<T>& value) {
    if (!value) return out.literal("null");
    if (is_nested) out.open('[');
    Form<T>::save(out, *value);
    if (is_nested) out.close(']');
  }
  static void load(const Json& in, std::optional<T>& value) {
    value.reset();
    if (!in.is_null()) value.emplace(load_new<T>(is_nested ? *in.elements(1) : in));
  }
};

/// The name of a class without its scope and its template arguments.
[[gnu::visibility("default")]] std::string short_name(const std::type_info& type);

template <class... Alternatives>
struct Form<std::variant<Alternatives...>> {
  using Variant = std::variant<Alternatives...>;

  static void describe(Schema& schema, Variant& /*sample*/) {
    schema.note("variant");
    int index = 0;
    (describe_alternative<Alternatives>(schema, '<' + std::to_string(index++) + '>'), ...);
  }
  static void save(Writer& out, const Variant& value) {
    if (value.valueless_by_exception()) throw StoreError("it has a variant that holds no value");
    out.open('[');
    out.number(std::uint64_t{value.index()});
    std::visit([&]<class Held>(const Held& held) { Form<Held>::save(out, held); }, value);
    out.close(']');
  }
  static void load(const Json& in, Variant& value) {
    Json::Iterator next = in.elements(2);
    std::uint64_t index = 0;
    (*next).read(index);
    ++next;
    if (index >= sizeof...(Alternatives)) in.refuse("an alternative that the variant still has");
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      ((Index == index ? void(value.template emplace<Index>(load_new<Alternatives>(*next))) : void()), ...);
    }(std::index_sequence_for<Alternatives...>());
  }

 private:
  /// One struct could pass for another whose fields are all new, so here its name counts.
  template <class T>
  static void describe_alternative(Schema& schema, const std::string& step) {
    const std::size_t described = schema.kinds().size();
    describe_new<T>(schema, step);
    if (schema.kinds()[described].second != "struct") return;
    const std::size_t length = schema.enter(step + " name");
    schema.note(short_name(typeid(T)));
    schema.leave(length);
  }
};

}  // namespace recant::durable

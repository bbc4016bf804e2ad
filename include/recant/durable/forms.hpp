// How numbers, text and times are stored. It must agree with instrument/serialise/storable.cpp.
#pragma once

#include <bitset>
#include <chrono>
#include <cstdint>
#include <limits>
#include <recant/durable/containers.hpp>
#include <recant/durable/fields.hpp>
#include <string>
#include <type_traits>

namespace recant::durable {

template <>
struct Form<bool> {
  static void describe(Schema& schema, bool /*sample*/) { schema.note("bool"); }
  static void save(Writer& out, bool value) { out.literal(value ? "true" : "false"); }
  static void load(const Json& in, bool& value) { in.read(value); }
};

template <class T>
std::string kind_of_number() {
  if constexpr (std::is_floating_point_v<T>) {
    return std::is_same_v<T, float> ? "float" : std::is_same_v<T, double> ? "double" : "long double";
  } else {
    return (std::is_signed_v<T> ? "int" : "uint") + std::to_string(8 * sizeof(T));
  }
}

template <class T>
  requires(std::is_integral_v<T> && sizeof(T) <= sizeof(std::int64_t))
struct Form<T> {
  using Wide = std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>;

  static void describe(Schema& schema, T& /*sample*/) { schema.note(kind_of_number<T>()); }
  static void save(Writer& out, T value) { out.number(static_cast<Wide>(value)); }
  static void load(const Json& in, T& value) {
    Wide wide = 0;
    in.read(wide);
    value = static_cast<T>(wide);
    if (static_cast<Wide>(value) != wide) in.refuse("an " + kind_of_number<T>());
  }
};

template <class T>
  requires(std::is_same_v<T, float> || std::is_same_v<T, double> || std::is_same_v<T, long double>)
struct Form<T> {
  static void describe(Schema& schema, T& /*sample*/) { schema.note(kind_of_number<T>()); }
  static void save(Writer& out, T value) { out.number(value); }
  static void load(const Json& in, T& value) { in.read(value); }
};

/// A type that is stored as another. `How` has `kind()`, `to(const T&)` and `from(const Stored&)`.
template <class T, class Stored, class How>
struct StoredAs {  // NOLINT(bugprone-crtp-constructor-accessibility): no object is ever made
  static void describe(Schema& schema, T& /*sample*/) { schema.note(How::kind()); }
  static void save(Writer& out, const T& value) { Form<Stored>::save(out, How::to(value)); }
  static void load(const Json& in, T& value) {
    Stored stored{};
    Form<Stored>::load(in, stored);
    value = How::from(stored);
  }
};

template <class T>
  requires std::is_enum_v<T>
struct Form<T> : StoredAs<T, std::underlying_type_t<T>, Form<T>> {
  static std::string kind() { return "enum"; }
  static auto to(T value) { return static_cast<std::underlying_type_t<T>>(value); }
  static T from(std::underlying_type_t<T> number) { return static_cast<T>(number); }
};

template <>
struct Form<std::string> {
  static void describe(Schema& schema, std::string& /*sample*/) { schema.note("string"); }
  static void save(Writer& out, const std::string& value) { out.text(value); }
  static void load(const Json& in, std::string& value) { in.read(value); }
};

/// std::filesystem::path, whose header is too heavy to include for this.
template <class T>
  requires std::is_same_v<T, decltype(std::declval<const T&>().lexically_normal())>
struct Form<T> : StoredAs<T, std::string, Form<T>> {
  static std::string kind() { return "path"; }
  static const std::string& to(const T& path) { return path.native(); }
  static T from(const std::string& text) { return T(text); }
};

template <std::size_t Size>
struct Form<std::bitset<Size>> : StoredAs<std::bitset<Size>, std::string, Form<std::bitset<Size>>> {
  static std::string kind() { return "bitset of " + std::to_string(Size); }
  static std::string to(const std::bitset<Size>& bits) { return bits.to_string(); }
  static auto from(const std::string& digits) { return std::bitset<Size>(digits); }
};

template <class T>
  requires OneOf<T, std::chrono::duration>
struct Form<T> : StoredAs<T, typename T::rep, Form<T>> {
  static std::string kind() {
    return kind_of_number<typename T::rep>() + " of " + std::to_string(T::period::num) + "/" +
           std::to_string(T::period::den) + " s";
  }
  static auto to(T duration) { return duration.count(); }
  static T from(typename T::rep count) { return T(count); }
};

template <class T>
  requires OneOf<T, std::chrono::time_point>
struct Form<T> : StoredAs<T, typename T::duration, Form<T>> {
  static std::string kind() {
    const bool is_unix_time = std::is_same_v<typename T::clock, std::chrono::system_clock>;
    return Form<typename T::duration>::kind() + (is_unix_time ? " since 1970" : " since an epoch");
  }
  static auto to(T time) { return time.time_since_epoch(); }
  static T from(typename T::duration duration) { return T(duration); }
};

template <>
struct Form<std::chrono::year_month_day>
    : StoredAs<std::chrono::year_month_day, std::tuple<int, unsigned, unsigned>,
               Form<std::chrono::year_month_day>> {
  using Numbers = std::tuple<int, unsigned, unsigned>;

  static std::string kind() { return "date"; }
  static Numbers to(std::chrono::year_month_day date) {
    return Numbers(date.year(), date.month(), date.day());
  }
  static std::chrono::year_month_day from(const Numbers& numbers) {
    const auto [year, month, day] = numbers;
    return {std::chrono::year(year), std::chrono::month(month), std::chrono::day(day)};
  }
};

}  // namespace recant::durable

#include "trace/names.hpp"

#include <cxxabi.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string_view>

namespace recant::trace {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at)) {
    text.replace(at, from.size(), to);
  }
}

/// Erases each template argument that begins with `start` and is the last of its list.
bool erase_last_argument(std::string& name, std::string_view start) {
  const std::size_t length = name.size();
  for (auto at = name.find(start); at != std::string::npos; at = name.find(start, at + 1)) {
    std::size_t end = at + start.size();
    for (int depth = 1; depth > 0 && end < name.size(); ++end) {
      if (name[end] == '<') ++depth;
      if (name[end] == '>') --depth;
    }
    if (end < name.size() && name[end] == '>') name.erase(at, end - at);
  }
  return name.size() != length;
}

std::string demangle(const char* symbol) {
  const std::unique_ptr<char, void (*)(void*)> name(abi::__cxa_demangle(symbol, nullptr, nullptr, nullptr),
                                                    std::free);
  return name ? name.get() : symbol;
}

template <class T>
std::string spell_value(const T& value) {
  if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_same_v<T, char>) {
    return {value};
  } else if constexpr (std::is_arithmetic_v<T>) {
    std::array<char, 32> digits{};  // to_chars ignores the locale, which to_string does not.
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
  } else if constexpr (std::is_base_of_v<std::exception, T>) {
    return type_name(typeid(T)) + ": " + value.what();
  } else {
    return value;
  }
}

template <class T, class... Others>
std::optional<std::string> spell_any_of(const std::any& reason) {
  if (const T* value = std::any_cast<T>(&reason)) return spell_value(*value);
  if constexpr (sizeof...(Others) != 0) return spell_any_of<Others...>(reason);
  return std::nullopt;
}

}  // namespace

std::string type_name(const std::type_info& type) {
  std::string name = demangle(type.name());
  for (const char* noise : {"__cxx11::", "[abi:cxx11]", "(anonymous namespace)::"})
    replace_all(name, noise, "");
  replace_all(name, " >", ">");
  for (bool shorter = true; shorter;) {
    shorter = false;
    for (const char* start : {", std::allocator<", ", std::char_traits<", ", std::less<", ", std::equal_to<",
                              ", std::hash<", ", std::default_delete<"}) {
      shorter |= erase_last_argument(name, start);
    }
  }
  replace_all(name, "std::basic_string<char>", "std::string");
  return name;
}

std::string describe(const std::any& reason) {
  if (!reason.has_value()) return "";
  const auto value =
      spell_any_of<std::string, bool, char, short, unsigned short, int, unsigned, long, unsigned long,
                   long long, unsigned long long, float, double, std::runtime_error, std::logic_error,
                   std::invalid_argument, std::out_of_range>(reason);
  return value ? *value : type_name(reason.type());
}

}  // namespace recant::trace

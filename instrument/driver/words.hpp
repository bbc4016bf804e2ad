#pragma once

#include <algorithm>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace recant::driver {

/// A command, or a part of one. No shell ever sees it.
using Words = std::vector<std::string>;

/// A fault that ends the driver. Its text is for the user.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline Words& operator+=(Words& words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

inline Words operator+(Words words, const Words& more) {
  words += more;
  return words;
}

inline bool is_any_of(std::string_view word, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, word) != names.end();
}

inline bool starts_with_any_of(std::string_view word, std::initializer_list<std::string_view> prefixes) {
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) { return word.starts_with(prefix); });
}

/// Leaves out empty parts.
inline Words split(std::string_view text, char separator) {
  Words parts;
  while (!text.empty()) {
    const size_t length = std::min(text.find(separator), text.size());
    if (length > 0) parts.emplace_back(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return parts;
}

}  // namespace recant::driver

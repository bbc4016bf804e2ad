#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace recant::trace {

/// The length of the well-formed UTF-8 character of two bytes or more that `text` starts with, or 0.
std::size_t multibyte_length(std::string_view text);

/// Writes one JSON object, on one line, at the end of a string. Keys are literals that need no escapes.
class JsonObject {
 public:
  explicit JsonObject(std::string& out) : out_(out) { out_ += '{'; }
  JsonObject(const JsonObject&) = delete;
  JsonObject& operator=(const JsonObject&) = delete;
  ~JsonObject() { out_ += '}'; }

  /// Takes any bytes: what is not UTF-8 becomes U+FFFD, and a text of over 4 KiB is cut and ends in U+2026.
  JsonObject& text(std::string_view key, std::string_view value);
  JsonObject& number(std::string_view key, std::int64_t value);
  /// `json` is written as it is.
  JsonObject& literal(std::string_view key, std::string_view json);
  /// The result must be destroyed before this object is used again.
  [[nodiscard]] JsonObject object(std::string_view key);

 private:
  void begin(std::string_view key);

  std::string& out_;
  bool empty_ = true;
};

}  // namespace recant::trace

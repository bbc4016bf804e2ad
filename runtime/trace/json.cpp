#include "trace/json.hpp"

#include <cstddef>

namespace recant::trace {

std::size_t multibyte_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  const bool overlong = code < (length == 2 ? 0x80U : length == 3 ? 0x800U : 0x10000U);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return overlong || surrogate || code > 0x10FFFF ? 0 : length;
}

namespace {

constexpr std::size_t longest_text = 4096;

void append_ascii(std::string& out, char character) {
  if (character == '\n') {
    out += "\\n";
  } else if (character < ' ') {
    out += character < 16 ? "\\u000" : "\\u001";
    out += "0123456789abcdef"[character % 16];
  } else {
    if (character == '"' || character == '\\') out += '\\';
    out += character;
  }
}

/// Appends the first character of `text`, and returns how many bytes that was.
std::size_t append_character(std::string& out, std::string_view text) {
  if (static_cast<unsigned char>(text[0]) < 0x80) {
    append_ascii(out, text[0]);
    return 1;
  }
  const std::size_t length = multibyte_length(text);
  out += length != 0 ? text.substr(0, length) : "\\ufffd";
  return length != 0 ? length : 1;
}

}  // namespace

JsonObject& JsonObject::text(std::string_view key, std::string_view value) {
  begin(key);
  out_ += '"';
  std::size_t done = 0;
  while (done < value.size() && done < longest_text) done += append_character(out_, value.substr(done));
  if (done < value.size()) out_ += "\\u2026";
  out_ += '"';
  return *this;
}

JsonObject& JsonObject::number(std::string_view key, std::int64_t value) {
  return literal(key, std::to_string(value));
}

JsonObject& JsonObject::literal(std::string_view key, std::string_view json) {
  begin(key);
  out_ += json;
  return *this;
}

JsonObject JsonObject::object(std::string_view key) {
  begin(key);
  return JsonObject(out_);
}

void JsonObject::begin(std::string_view key) {
  out_ += empty_ ? "\"" : ",\"";
  out_ += key;
  out_ += "\":";
  empty_ = false;
}

}  // namespace recant::trace

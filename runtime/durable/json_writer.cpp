#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <recant/durable/json.hpp>

#include "durable/json_limits.hpp"
#include "trace/json.hpp"

namespace recant::durable {
namespace {

constexpr std::string_view hex_digits = "0123456789abcdef";

template <class Number>
void write_digits(Writer& out, Number value) {
  std::array<char, 64> digits;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const char* const end = std::to_chars(digits.begin(), digits.end(), value).ptr;
  out.literal({digits.cbegin(), end});
}

bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t length =
        static_cast<unsigned char>(bytes[0]) < 0x80 ? 1 : trace::multibyte_length(bytes);
    if (length == 0) return false;
    bytes.remove_prefix(length);
  }
  return true;
}

bool needs_escape(char byte) { return static_cast<unsigned char>(byte) < ' ' || byte == '"' || byte == '\\'; }

void append_hex(std::string& out, char byte) {
  out += hex_digits[static_cast<unsigned char>(byte) / 16];
  out += hex_digits[static_cast<unsigned char>(byte) % 16];
}

}  // namespace

void Writer::literal(std::string_view json) {
  if (!out_.empty() && out_.back() != '[' && out_.back() != '{' && out_.back() != ':') out_ += ',';
  out_ += json;
}

void Writer::number(std::int64_t value) { write_digits(*this, value); }
void Writer::number(std::uint64_t value) { write_digits(*this, value); }
void Writer::number(float value) { real(value); }
void Writer::number(double value) { real(value); }
void Writer::number(long double value) { real(value); }

/// Some libraries refuse to read the digits of a subnormal number, and a NaN has bits that no word tells.
template <class Real>
void Writer::real(Real value) {
  if (std::isnormal(value) || std::fpclassify(value) == FP_ZERO) return write_digits(*this, value);
  if (std::isinf(value)) return text(value > 0 ? "inf" : "-inf");
  const std::string bits = bits_of(value);
  bits == bits_of(std::numeric_limits<Real>::quiet_NaN()) ? text("nan") : hex(bits);
}

void Writer::text(std::string_view bytes) {
  if (!is_utf8(bytes)) return hex(bytes);
  literal("\"");
  for (;;) {
    const auto plain = static_cast<std::size_t>(std::ranges::find_if(bytes, needs_escape) - bytes.begin());
    out_ += bytes.substr(0, plain);
    if (plain == bytes.size()) break;
    if (const std::size_t index = escaped_bytes.find(bytes[plain]); index != std::string_view::npos) {
      out_ += {'\\', escape_letters[index]};
    } else {
      append_hex(out_ += "\\u00", bytes[plain]);
    }
    bytes.remove_prefix(plain + 1);
  }
  out_ += '"';
}

void Writer::hex(std::string_view bytes) {
  open('{');
  member("hex");
  out_ += '"';
  for (const char byte : bytes) append_hex(out_, byte);
  out_ += '"';
  close('}');
}

void Writer::open(char bracket) {
  if (++depth_ > deepest) throw StoreError("it is nested more than " + std::to_string(deepest) + " deep");
  literal({&bracket, 1});
}

void Writer::close(char bracket) {
  --depth_;
  out_ += bracket;
}

void Writer::member(std::string_view name) {
  literal("\"");
  out_.append(name).append("\":");
}

}  // namespace recant::durable

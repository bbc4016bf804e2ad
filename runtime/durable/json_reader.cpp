// A value keeps its text. So a number is read only once its type is known, and a field that the program no
// longer has can be written again as it was.
#include <algorithm>
#include <charconv>
#include <cstring>
#include <recant/durable/json.hpp>

#include "durable/json_limits.hpp"

namespace recant::durable {
namespace {

std::string shortened(std::string_view text) {
  constexpr std::size_t longest = 60;
  return std::string(text.substr(0, longest)).append(text.size() > longest ? "..." : "");
}

class Parser {
 public:
  Parser(std::string_view text, std::vector<Json>& values) : text_(text), values_(values) {}

  void parse_all() {
    parse_value({}, 0);
    skip_space();
    if (at_ != text_.size()) refuse();
  }

 private:
  void parse_value(std::string_view name, std::size_t depth) {
    const std::size_t index = values_.size();
    values_.emplace_back();
    skip_space();
    const std::size_t begin = at_;
    std::size_t size = 0;
    if (accept('[')) {
      size = parse_parts(']', depth + 1);
    } else if (accept('{')) {
      size = parse_parts('}', depth + 1);
    } else if (accept('"')) {
      finish_string();
    } else {
      at_ = std::min(text_.find_first_of(",]} \t\r\n", at_), text_.size());
      if (at_ == begin) refuse();
    }
    values_[index] = {text_.substr(begin, at_ - begin), name, size, values_.size() - index};
  }

  std::size_t parse_parts(char end, std::size_t depth) {
    if (depth > deepest) refuse();
    if (accept(end)) return 0;
    std::size_t size = 0;
    do {
      std::string_view name;
      if (end == '}') {
        expect('"');
        name = finish_string();
        expect(':');
      }
      parse_value(name, depth);
      ++size;
    } while (accept(','));
    expect(end);
    return size;
  }

  std::string_view finish_string() {
    const std::size_t begin = at_;
    while (at_ < text_.size() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2 : 1;
    if (at_ >= text_.size()) refuse();
    return text_.substr(begin, at_++ - begin);
  }

  void skip_space() {
    while (at_ < text_.size() && static_cast<unsigned char>(text_[at_]) <= ' ') ++at_;
  }
  bool accept(char wanted) {
    skip_space();
    if (at_ == text_.size() || text_[at_] != wanted) return false;
    ++at_;
    return true;
  }
  void expect(char wanted) {
    if (!accept(wanted)) refuse();
  }
  [[noreturn]] void refuse() const { throw StoreError(shortened(text_) + " is not JSON"); }

  std::string_view text_;
  std::vector<Json>& values_;
  std::size_t at_ = 0;
};

template <class Number, class... Base>
bool read_digits(std::string_view text, Number& value, Base... base) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base...);
  return error == std::errc() && end == text.end();
}

/// Removes `count` digits from `text`.
char32_t take_hex(const Json& json, std::string_view& text, std::size_t count) {
  std::uint32_t value = 0;
  if (text.size() < count || !read_digits(text.substr(0, count), value, 16)) json.refuse("a string");
  text.remove_prefix(count);
  return value;
}

void append_utf8(std::string& out, char32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>((tail == 0 ? 0U : 0xFF80U >> tail) | code >> 6 * tail);
  for (int shift = 6 * (tail - 1); shift >= 0; shift -= 6)
    out += static_cast<char>(0x80 | (code >> shift & 0x3F));
}

/// `text` follows a backslash.
void take_escape(const Json& json, std::string_view& text, std::string& out) {
  const char letter = text.front();
  text.remove_prefix(1);
  if (const std::size_t index = escape_letters.find(letter); index != std::string_view::npos) {
    out += escaped_bytes[index];
    return;
  }
  if (letter != 'u') json.refuse("a string");
  char32_t code = take_hex(json, text, 4);
  if (code >= 0xD800 && code < 0xDC00 && text.starts_with("\\u")) {
    text.remove_prefix(2);
    code = 0x10000 + ((code & 0x3FF) << 10 | (take_hex(json, text, 4) & 0x3FF));
  }
  append_utf8(out, code);
}

template <class Real>
void read_real(const Json& json, Real& value) {
  using Limits = std::numeric_limits<Real>;
  if (json.source == "\"inf\"" || json.source == "\"-inf\"") {
    value = json.source[1] == '-' ? -Limits::infinity() : Limits::infinity();
  } else if (json.source == "\"nan\"") {
    value = Limits::quiet_NaN();
  } else if (json.member("hex") != nullptr) {
    std::string bytes;
    json.read(bytes);
    if (bytes.size() != bytes_of_real<Real>) json.refuse("a number");
    std::ranges::reverse(bytes);
    std::memcpy(&value, bytes.data(), bytes.size());
  } else if (!read_digits(json.source, value)) {
    json.refuse("a number");
  }
}

}  // namespace

const Json& parse(std::string_view text, std::vector<Json>& values) {
  values.clear();
  Parser(text, values).parse_all();
  return values.front();
}

const Json* Json::member(std::string_view wanted) const {
  if (source.front() != '{') return nullptr;
  for (const Json& each : members()) {
    if (each.name == wanted) return &each;
  }
  return nullptr;
}

Json::Range Json::members() const {
  if (source.front() != '{') refuse("an object");
  return {{this + 1}, {this + extent}};
}

Json::Range Json::elements() const {
  if (source.front() != '[') refuse("a list");
  return {{this + 1}, {this + extent}};
}

Json::Iterator Json::elements(std::size_t count) const {
  if (size != count) refuse("a list of " + std::to_string(count));
  return elements().begin();
}

void Json::read(bool& value) const {
  value = source == "true";
  if (!value && source != "false") refuse("true or false");
}

void Json::read(std::int64_t& value) const {
  if (!read_digits(source, value)) refuse("an integer in range");
}

void Json::read(std::uint64_t& value) const {
  if (!read_digits(source, value)) refuse("an integer in range");
}

void Json::read(float& value) const { read_real(*this, value); }
void Json::read(double& value) const { read_real(*this, value); }
void Json::read(long double& value) const { read_real(*this, value); }

void Json::read(std::string& bytes) const {
  const Json* const hex = member("hex");
  const std::string_view quoted = hex != nullptr ? hex->source : source;
  if (quoted.front() != '"') refuse("a string");
  bytes.clear();
  for (std::string_view rest = quoted.substr(1, quoted.size() - 2); !rest.empty();) {
    if (hex != nullptr) {
      bytes += static_cast<char>(take_hex(*this, rest, 2));
      continue;
    }
    const std::size_t backslash = rest.find('\\');
    bytes += rest.substr(0, backslash);
    if (backslash == std::string_view::npos) break;
    rest.remove_prefix(backslash + 1);
    take_escape(*this, rest, bytes);
  }
}

void Json::refuse(std::string_view expected) const {
  throw StoreError(shortened(source).append(" is not ").append(expected));
}

}  // namespace recant::durable

// Redis's protocol, RESP 2.
#pragma once

#include <iomanip>
#include <optional>
#include <recant/net.hpp>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "shards.hpp"

constexpr std::size_t longest_line = 64 << 10;
/// Of a command, and of all that one MULTI queues.
constexpr std::size_t largest_request = 16 << 20;
constexpr std::size_t largest_reply = 64 << 20;
/// What a word counts for, besides its bytes.
constexpr std::size_t word_cost = 32;

struct Command {
  std::vector<std::string> words;
  std::size_t size = 0;
};

/// The rest of the input makes no sense.
struct Malformed : std::runtime_error {
  using runtime_error::runtime_error;
};

struct HungUp {};

inline std::string integer(auto number) { return ":" + std::to_string(number) + "\r\n"; }
inline std::string array(std::size_t size) { return "*" + std::to_string(size) + "\r\n"; }
inline std::string bulk(const std::optional<std::string>& value) {
  return value ? "$" + std::to_string(value->size()) + "\r\n" + *value + "\r\n" : "$-1\r\n";
}

class Client {
 public:
  explicit Client(const recant::net::Socket& socket) : socket_(socket) {}

  /// An array of strings, or else a line of words. It may have none.
  Command read_command() {
    Command command;
    const std::string_view first = read_line();
    if (!first.starts_with('*')) {
      std::istringstream line{std::string(first)};
      for (std::string word; line >> std::quoted(word);) command.words.push_back(word);
      command.size = first.size() + command.words.size() * word_cost;
      return command;
    }
    command.words.reserve(3);
    for (std::size_t left = length_in(first, '*', largest_request / word_cost); left > 0; --left) {
      const std::size_t length = length_in(read_line(), '$', largest_request);
      command.size += length + word_cost;
      if (command.size > largest_request) throw Malformed("the request is too large");
      while (input_.size() - next_ < length) read_more();
      command.words.push_back(input_.substr(next_, length));
      next_ += length;
      if (!read_line().empty()) throw Malformed("a string is longer than its length");
    }
    return command;
  }

  /// The replies to a pipeline leave together.
  void reply(const std::string& text) {
    replies_ += text;
    if (replies_.size() > longest_line) flush();
  }

  void flush() {
    if (!replies_.empty()) socket_.write(std::exchange(replies_, {}));
  }

 private:
  static std::size_t length_in(std::string_view line, char mark, std::size_t most) {
    const long long length = line.starts_with(mark) ? to_integer(line.substr(1)).value_or(-1) : -1;
    if (length < 0) throw Malformed(std::string("expected '") + mark + "' and a length");
    if (std::cmp_greater(length, most)) throw Malformed("the request is too large");
    return static_cast<std::size_t>(length);
  }

  /// The result is good until the next read.
  std::string_view read_line() {
    std::size_t end = 0;
    while ((end = input_.find('\n', next_)) == std::string::npos && input_.size() - next_ <= longest_line)
      read_more();
    if (end - next_ > longest_line) throw Malformed("the line is too long");
    const std::string_view line(&input_[next_], end - next_);
    next_ = end + 1;
    return line.ends_with('\r') ? line.substr(0, line.size() - 1) : line;
  }

  void read_more() {
    flush();
    input_.erase(0, std::exchange(next_, 0));
    if (input_.empty()) input_.shrink_to_fit();
    std::string more = socket_.read_some();
    if (more.empty()) throw HungUp{};
    input_ = input_.empty() ? std::move(more) : std::move(input_) + more;
  }

  recant::net::Socket socket_;
  std::string input_;
  std::size_t next_ = 0;
  std::string replies_;
};

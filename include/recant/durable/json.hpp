// Values as the store keeps them: JSON from which every byte and every bit of a number comes back.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace recant {

/// The store cannot be opened, a name cannot be taken or loaded, or a value cannot be stored.
class StoreError : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

}  // namespace recant

namespace recant::durable {

/// Appends JSON to a string, and puts in the commas.
class Writer {
 public:
  explicit Writer(std::string& out) : out_(out) {}

  /// `json` is written as it is.
  void literal(std::string_view json);
  void number(std::int64_t value);
  void number(std::uint64_t value);
  void number(float value);
  void number(double value);
  void number(long double value);
  void text(std::string_view bytes);
  /// Throws `StoreError` at a depth that could not be read again.
  void open(char bracket);
  void close(char bracket);
  /// Precedes the value of a member. `name` needs no escapes.
  void member(std::string_view name);

 private:
  template <class Real>
  void real(Real value);
  void hex(std::string_view bytes);

  std::string& out_;
  std::size_t depth_ = 0;
};

/// One value of a parsed text. Those inside it follow it in memory. All but `is_null` and `member` throw
/// `StoreError` if the value is of another kind.
struct Json {
  struct Iterator {
    const Json* at;

    const Json& operator*() const { return *at; }
    void operator++() { at += at->extent; }
    bool operator==(const Iterator&) const = default;
  };
  struct Range {
    Iterator first;
    Iterator last;

    [[nodiscard]] Iterator begin() const { return first; }
    [[nodiscard]] Iterator end() const { return last; }
  };

  std::string_view source;
  std::string_view name;   ///< If it is a member of an object.
  std::size_t size = 0;    ///< How many elements or members it has.
  std::size_t extent = 1;  ///< How many values it is made of, at any depth.

  [[nodiscard]] bool is_null() const { return source == "null"; }
  /// Null if there is none.
  [[nodiscard]] const Json* member(std::string_view wanted) const;
  [[nodiscard]] Range members() const;
  [[nodiscard]] Range elements() const;
  /// The first of exactly `count` elements.
  [[nodiscard]] Iterator elements(std::size_t count) const;

  void read(bool& value) const;
  void read(std::int64_t& value) const;
  void read(std::uint64_t& value) const;
  void read(float& value) const;
  void read(double& value) const;
  void read(long double& value) const;
  void read(std::string& bytes) const;
  [[noreturn]] void refuse(std::string_view expected) const;
};

/// The result lasts as long as `text`, and until `values` is used again. Throws `StoreError`.
const Json& parse(std::string_view text, std::vector<Json>& values);

}  // namespace recant::durable
#pragma GCC visibility pop

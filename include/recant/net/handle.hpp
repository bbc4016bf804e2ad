// What a `Socket` and a `Listener` have in common.
#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <recant/detail/runtime.hpp>
#include <recant/site.hpp>

#pragma GCC visibility push(default)
namespace recant::detail {

/// Names a socket in the runtime's table. It stays safe to use after that socket has closed.
struct SocketKey {
  std::uint64_t slot = 0;
  std::uint64_t generation = 0;

  friend bool operator==(const SocketKey&, const SocketKey&) = default;
  friend auto operator<=>(const SocketKey&, const SocketKey&) = default;
};

}  // namespace recant::detail

namespace recant::net {

/// As a default argument, the place of the call.
constexpr Site here(const char* file = __builtin_FILE(), int line = __builtin_LINE()) { return {file, line}; }

/// Any `std::chrono::duration`. By default there is no limit.
struct Timeout {
  Timeout() = default;
  template <class Rep, class Period>
  constexpr Timeout(std::chrono::duration<Rep, Period> limit)  // NOLINT(*-explicit-*)
      : duration(detail::saturate(limit)) {}

  detail::Duration duration = detail::forever;
};

class Handle {
 public:
  /// Closes the socket when this point is final, after what was written. To close it again does nothing.
  void close(Site site = here()) const;

  /// False if it was made by default.
  explicit operator bool() const { return key_.slot != 0; }
  /// Copies of one handle are equal.
  friend bool operator==(const Handle& left, const Handle& right) { return left.key_ == right.key_; }
  friend auto operator<=>(const Handle& left, const Handle& right) { return left.key_ <=> right.key_; }

 protected:
  using Key = detail::SocketKey;

  Handle() = default;
  explicit Handle(Key key) noexcept;
  // By these the runtime sees a handle go into a message, and come out.
  Handle(const Handle& other) noexcept;
  Handle& operator=(const Handle& other) noexcept;
  ~Handle();

  [[nodiscard]] Key key() const { return key_; }

 private:
  Key key_;
  std::uint64_t hand_over_ = 0;  ///< Not zero in a copy that process code has made.
};

}  // namespace recant::net
#pragma GCC visibility pop

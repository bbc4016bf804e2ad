#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>

namespace recant {

/// The address of an actor. It stays safe to use after that actor has ended.
class Pid {
 public:
  constexpr Pid() noexcept = default;

  constexpr explicit operator bool() const noexcept { return bits_ != 0; }
  friend constexpr auto operator<=>(Pid, Pid) noexcept = default;

  /// The runtime's encoding, which may change.
  [[nodiscard]] constexpr std::uint64_t bits() const noexcept { return bits_; }
  [[nodiscard]] static constexpr Pid from_bits(std::uint64_t bits) noexcept { return Pid(bits); }

 private:
  constexpr explicit Pid(std::uint64_t bits) noexcept : bits_(bits) {}

  std::uint64_t bits_ = 0;
};

/// Sent to those who `watch` an actor, when it ends. `error` is empty unless it failed.
struct Down {
  Pid who;
  std::string error;
};

namespace detail {
std::string spell(Pid pid);
}  // namespace detail

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, Pid pid) {
  return out << detail::spell(pid);
}

}  // namespace recant

template <>
struct std::hash<recant::Pid> {
  std::size_t operator()(recant::Pid pid) const noexcept { return pid.bits(); }
};

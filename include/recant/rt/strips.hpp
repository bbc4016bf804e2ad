#pragma once

namespace recant::rt {

/// A long counted loop runs in strips, with a monitor hook between them and none inside. This is the bound of
/// the strip that starts at `counter`, which has not passed `bound`.
template <class Counter, class Bound>
[[gnu::always_inline]] constexpr auto strip_end(Counter counter, Bound bound) noexcept {
  using Compared = decltype(counter + bound);
  using Distance = unsigned long long;
  constexpr Compared rounds = 1 << 16;
  const auto start = static_cast<Compared>(counter);
  const auto end = static_cast<Compared>(bound);
  return static_cast<Distance>(end) - static_cast<Distance>(start) > Distance{rounds} ? start + rounds : end;
}

}  // namespace recant::rt

#pragma once

#include <chrono>
#include <recant/detail/runtime.hpp>
#include <type_traits>
#include <utility>

namespace recant {
namespace detail {

template <class Guard, class Handler>
struct When {
  Guard guard;
  Handler handler;
};

template <class Handler>
struct After {
  Duration timeout;
  Handler handler;
};

}  // namespace detail

/// A clause of `receive` that takes only the messages that `guard` accepts. The guard may run many times for
/// one message, and must not call the actor API.
template <class Guard, class Handler>
[[nodiscard]] detail::When<std::decay_t<Guard>, std::decay_t<Handler>> when(Guard&& guard,
                                                                            Handler&& handler) {
  return {std::forward<Guard>(guard), std::forward<Handler>(handler)};
}

/// A clause of `receive` that runs `handler` if no message is taken within `timeout`.
template <class Rep, class Period, class Handler>
[[nodiscard]] detail::After<std::decay_t<Handler>> after(std::chrono::duration<Rep, Period> timeout,
                                                         Handler&& handler) {
  return {detail::saturate(timeout), std::forward<Handler>(handler)};
}

}  // namespace recant

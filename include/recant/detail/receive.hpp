// Turns the clauses of a `receive` into patterns for the runtime, and its answer into a call of one handler.
#pragma once

#include <recant/clauses.hpp>
#include <recant/detail/calls.hpp>
#include <recant/detail/parameter.hpp>
#include <type_traits>

namespace recant::detail {

template <class T>
Pattern pattern_for(bool (*guard)(void*, const void*) = nullptr, void* clause = nullptr) {
  static_assert(
      !std::is_void_v<T>,
      "recant: a handler needs exactly one parameter, and not `auto`: its type selects the message");
  static_assert(std::is_same_v<T, Travelling<T>>, "recant: text travels as std::string; receive that");
  return {&type_of<T>(), guard, clause};
}

template <class Handler, class T>
decltype(auto) pass_to(Handler& handler, T& message) {
  if constexpr (std::is_invocable_v<Handler&, T>) {
    return handler(std::move(message));
  } else {
    return handler(message);
  }
}

template <Crossing How, class T, class Handler>
decltype(auto) handle(Handler& handler, void* value) {
  T message = bring_in<How, T>(value);
  return detail::pass_to(handler, message);
}

template <class T, class Handler>
using ResultOf = std::invoke_result_t<Handler&, std::conditional_t<std::is_invocable_v<Handler&, T>, T, T&>>;

/// The three kinds of clause, behind one interface. The primary template is a bare handler.
template <class Handler>
struct Clause {
  using Message = MessageOf<Handler>;
  static_assert(
      !std::is_void_v<Message>,
      "recant: a handler needs exactly one parameter, and not `auto`: its type selects the message");
  using Result = ResultOf<Message, Handler>;

  static Pattern pattern(Handler& /*handler*/) { return pattern_for<Message>(); }
  static Duration timeout(Handler& /*handler*/) { return forever; }
  template <Crossing How>
  static Result call(Handler& handler, void* value) {
    return handle<How, Message>(handler, value);
  }
};

template <class Guard, class Handler>
struct Clause<When<Guard, Handler>> {
  using Self = When<Guard, Handler>;
  using Message =
      std::conditional_t<std::is_void_v<MessageOf<Handler>>, MessageOf<Guard>, MessageOf<Handler>>;
  using Result = ResultOf<Message, Handler>;

  static bool accepts(void* clause, const void* value) {
    return static_cast<bool>(static_cast<Self*>(clause)->guard(*static_cast<const Message*>(value)));
  }
  static Pattern pattern(Self& clause) { return pattern_for<Message>(&accepts, &clause); }
  static Duration timeout(Self& /*clause*/) { return forever; }
  template <Crossing How>
  static Result call(Self& clause, void* value) {
    return handle<How, Message>(clause.handler, value);
  }
};

template <class Handler>
struct Clause<After<Handler>> {
  using Self = After<Handler>;
  using Result = std::invoke_result_t<Handler&>;

  static Pattern pattern(Self& /*clause*/) { return {}; }
  static Duration timeout(Self& clause) { return clause.timeout; }
  template <Crossing How>
  static Result call(Self& clause, void* /*value*/) {
    return clause.handler();
  }
};

template <class C>
inline constexpr bool is_timeout = false;
template <class Handler>
inline constexpr bool is_timeout<After<Handler>> = true;

/// What handlers return together: their one type, else their common type, else nothing.
template <class First, class... Rest>
auto common_result() {
  if constexpr ((std::is_same_v<First, Rest> && ...)) {
    return std::type_identity<First>();
  } else if constexpr (requires { typename std::common_type_t<First, Rest...>; }) {
    return std::common_type<First, Rest...>();
  } else {
    return std::type_identity<void>();
  }
}

template <Crossing How, class Result, class C, class... Rest>
Result dispatch(Taken taken, C& clause, Rest&... rest) {
  if constexpr (sizeof...(Rest) > 0) {
    const bool chosen = taken.value == nullptr ? is_timeout<C> : taken.pattern == 0;
    if (!chosen) return dispatch<How, Result>(Taken{taken.value, taken.pattern - 1}, rest...);
  }
  return static_cast<Result>(Clause<C>::template call<How>(clause, taken.value));
}

template <Crossing How, class... Cs>
decltype(auto) receive_clauses(Site site, Cs&... clauses) {
  static_assert((int{is_timeout<Cs>} + ...) <= 1, "recant: a receive has at most one after() clause");
  using Result = typename decltype(common_result<typename Clause<Cs>::Result...>())::type;
  const Pattern patterns[] = {Clause<Cs>::pattern(clauses)...};
  Duration timeout = forever;
  ((timeout = is_timeout<Cs> ? Clause<Cs>::timeout(clauses) : timeout), ...);
  return dispatch<How, Result>(take(site, patterns, sizeof...(Cs), timeout), clauses...);
}

template <class C>
inline constexpr bool is_wrapped = is_timeout<C>;
template <class Guard, class Handler>
inline constexpr bool is_wrapped<When<Guard, Handler>> = true;

/// A `when` or `after` kept in a const variable is copied; every other clause is used in place.
template <class C>
using Usable =
    std::conditional_t<std::is_const_v<C> && is_wrapped<std::remove_const_t<C>>, std::remove_const_t<C>, C&>;

template <Crossing How, class... Cs>
decltype(auto) receive_any(Site site, Cs&... clauses) {
  return [site](Usable<Cs>... usable) -> decltype(auto) {
    return receive_clauses<How>(site, usable...);
  }(clauses...);
}

template <Crossing How, class T>
T receive_value(Site site) {
  static_assert(!std::is_reference_v<T>, "recant: receive<T>() returns a value, not a reference");
  using Value = std::remove_cv_t<T>;
  const Pattern pattern = pattern_for<Value>();
  return bring_in<How, Value>(take(site, &pattern, 1, forever).value);
}

}  // namespace recant::detail

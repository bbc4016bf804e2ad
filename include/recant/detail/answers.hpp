// How requests and answers travel, and the entry points of the compiled library for them.
#pragma once

#include <cstdint>
#include <recant/detail/calls.hpp>
#include <recant/detail/ticket.hpp>
#include <type_traits>
#include <utility>

namespace recant::detail {

/// Every answer begins with this.
struct AnswerTo {
  std::uint64_t id;
};

template <class Result>
struct Answer : AnswerTo {
  Result value;

  Answer recant_copy() const
    requires(needs_deep_copy<Result>())
  {
    return {{id}, rt::deep_copy(value)};
  }
  template <class Parts>
  void recant_parts(Parts& parts) const {
    parts.add(value);
  }
};

template <>
struct Answer<void> : AnswerTo {};

template <class Result>
inline constexpr Role role_of<Answer<Result>> = Role::answer;

/// An `ask` waits at once. The library keeps a record of one that is `later`.
enum class Waits : bool { at_once, later };

/// Sets `ticket` before it makes the request.
void send_request(Site site, Pid to, Ticket& ticket, const Outgoing& request, Waits waits);
/// Blocks for the answer, and throws unless it is of the `expected` type. Its value is taken as after `take`.
void* await_answer(Site site, const Ticket& ticket, const Type& expected, Duration timeout, Waits waits);
/// Nobody will wait for the answer of that `ask_later`.
void abandon_ask(const Ticket& ticket) noexcept;

/// As `take`, and answers each request that no pattern names with an error.
Taken take_as_server(Site site, const Pattern* patterns, std::size_t count, Duration timeout);
void send_answer(Site site, const Ticket& ticket, const Outgoing& answer);
/// Answers with the exception that is being handled. If that is stopping the actor, it goes on instead.
void send_exception(Site site, const Ticket& ticket);

template <Crossing How, class T>
void answer_with(Site site, const Ticket& ticket, T&& value) {
  using Message = Answer<Travelling<T>>;
  with_message<How>(std::forward<T>(value), [&](auto& make_value) {
    auto make = [&] { return Message{{ticket.id}, make_value()}; };
    send_answer(site, ticket, outgoing<Message>(make));
  });
}

inline void answer_with_nothing(Site site, const Ticket& ticket) {
  auto make = [&] { return Answer<void>{{ticket.id}}; };
  send_answer(site, ticket, outgoing<Answer<void>>(make));
}

template <Crossing How, class Result>
Result receive_answer(Site site, const Ticket& ticket, Duration timeout, Waits waits) {
  using Value = std::remove_cv_t<Result>;
  static_assert(!std::is_reference_v<Result>, "recant: an answer is a value, not a reference");
  static_assert(std::is_same_v<Value, Travelling<Value>>,
                "recant: text travels as std::string; ask for that");
  [[maybe_unused]] void* const answer = await_answer(site, ticket, type_of<Answer<Value>>(), timeout, waits);
  if constexpr (!std::is_void_v<Value>)
    return bring_in<How, Value>(&static_cast<Answer<Value>*>(answer)->value);
}

}  // namespace recant::detail

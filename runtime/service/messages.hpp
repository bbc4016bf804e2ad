// The messages that the library sends by itself.
#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <recant/detail/answers.hpp>
#include <string>
#include <vector>

#include "actor/envelope.hpp"
#include "actor/recovery.hpp"

namespace recant::runtime {

struct StopOrder {};

struct ExceptionAnswer : detail::AnswerTo {
  std::unique_ptr<HeldException> held;
  std::exception_ptr shared;  ///< In a plain program, where actors have no memory of their own.
};

/// Answers `id`, or each ask of `who` from `first` to `id`.
struct EndedAnswer : detail::AnswerTo {
  std::uint64_t first;
  Pid who;
  std::string error;
  std::vector<std::uint64_t> spared;  ///< Sorted. These wait in the mailbox, for a restart.

  [[nodiscard]] bool answers(Pid asked, std::uint64_t ask) const {
    if (first == id) return ask == id;
    return asked == who && first <= ask && ask <= id && !std::ranges::binary_search(spared, ask);
  }
};

inline const detail::Ticket& ticket_of(const Message& request) {
  return *static_cast<const detail::Ticket*>(request.value);
}

template <class T>
Owned<Message> message_of(T value) {
  auto make = [&] { return std::move(value); };
  return make_message(detail::outgoing<T>(make));
}

}  // namespace recant::runtime

namespace recant::detail {

template <>
inline constexpr Role role_of<runtime::ExceptionAnswer> = Role::answer;
template <>
inline constexpr Role role_of<runtime::EndedAnswer> = Role::answer;

}  // namespace recant::detail

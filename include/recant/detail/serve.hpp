// Turns each clause of `serve` into two patterns: one for its message, and one for a request that holds it.
#pragma once

#include <recant/detail/answers.hpp>
#include <recant/detail/receive.hpp>
#include <recant/service/request.hpp>
#include <type_traits>
#include <utility>

#ifdef RECANT_INSTRUMENTED
#include <recant/rt/inspector.hpp>
#endif

namespace recant::detail {

template <class Handler>
Handler& handler_in(Handler& handler) {
  return handler;
}
template <class Guard, class Handler>
Handler& handler_in(When<Guard, Handler>& clause) {
  return clause.handler;
}

template <class C>
struct Served {
  using Message = typename Clause<C>::Message;
  /// Its handler takes the `Request` itself, and so answers when it likes.
  static constexpr bool answers_itself = role_of<Message> == Role::request;
  using Asked = std::conditional_t<answers_itself, Message, Request<Message>>;
  using Result = std::conditional_t<answers_itself, void, Travelling<typename Clause<C>::Result>>;

  static Pattern for_message(C& clause) { return answers_itself ? Pattern{} : Clause<C>::pattern(clause); }

  static Pattern for_request(C& clause) {
    if constexpr (answers_itself) {
      return Clause<C>::pattern(clause);
    } else if constexpr (is_wrapped<C>) {
      const auto accepts = [](void* self, const void* request) {
        return Clause<C>::accepts(self, std::addressof(static_cast<const Asked*>(request)->value));
      };
      return pattern_for<Asked>(accepts, &clause);
    } else {
      return pattern_for<Asked>();
    }
  }

  template <Crossing How>
  static void call(Site site, C& clause, Taken taken) {
    if (taken.pattern % 2 == 0) return static_cast<void>(Clause<C>::template call<How>(clause, taken.value));
    Asked request = bring_in<How, Asked>(taken.value);
    const Ticket ticket = request.ticket();
    try {
      if constexpr (answers_itself) {
        static_cast<void>(pass_to(handler_in(clause), request));
      } else if constexpr (std::is_void_v<Result>) {
        pass_to(handler_in(clause), request.value);
        answer_with_nothing(site, ticket);
      } else if constexpr (How == Crossing::copy) {
        answer_with<How>(site, ticket,
                         rt::inspected_unless_text(site, pass_to(handler_in(clause), request.value)));
      } else {
        answer_with<How>(site, ticket, pass_to(handler_in(clause), request.value));
      }
    } catch (...) {
      send_exception(site, ticket);
    }
  }
};

template <class Handler>
struct Served<After<Handler>> {
  using Result = void;

  static Pattern for_message(After<Handler>& /*clause*/) { return {}; }
  static Pattern for_request(After<Handler>& /*clause*/) { return {}; }
  template <Crossing How>
  static void call(Site /*site*/, After<Handler>& clause, Taken /*taken*/) {
    static_cast<void>(clause.handler());
  }
};

template <Crossing How, class... Cs>
[[noreturn]] void serve_clauses(Site site, Cs&... clauses) {
  static_assert((int{is_timeout<Cs>} + ...) <= 1, "recant: serve has at most one after() clause");
  Pattern patterns[2 * sizeof...(Cs)];
  Pattern* next = patterns;
  ((*next++ = Served<Cs>::for_message(clauses), *next++ = Served<Cs>::for_request(clauses)), ...);
  Duration timeout = forever;
  ((timeout = is_timeout<Cs> ? Clause<Cs>::timeout(clauses) : timeout), ...);
  for (;;) {
    const Taken taken = take_as_server(site, patterns, 2 * sizeof...(Cs), timeout);
    std::size_t index = 0;
    const auto call_if_chosen = [&]<class C>(C& clause) {
      if (taken.value == nullptr ? is_timeout<C> : taken.pattern / 2 == index++)
        Served<C>::template call<How>(site, clause, taken);
    };
    (call_if_chosen(clauses), ...);
  }
}

}  // namespace recant::detail

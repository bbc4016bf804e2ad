// Requests and answers.
//
//   void account(long balance) { serve([&](Deposit d) { return balance += d.amount; }); }
//   long balance = ask<long>(ann, Deposit{30});
#pragma once

#include <chrono>
#include <recant/actor.hpp>
#include <recant/detail/serve.hpp>
#include <recant/service/request.hpp>
#include <recant/timed_out.hpp>
#include <stdexcept>
#include <utility>

#ifdef RECANT_INSTRUMENTED
#include <recant/rt/thrown.hpp>
#endif

namespace recant {

/// The actor that was asked has ended without answering. The text holds its error, if it failed.
class [[gnu::visibility("default")]] Ended : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
  using RecantTextOnly = Ended;  ///< See mpi/exceptions.hpp.
};

/// The answer to an `ask_later`, which only the asker can get, once. If it is destroyed first, the answer is
/// dropped.
template <class Result>
class Pending {
  using Crossing = detail::Crossing;

 public:
  Pending() = default;
  explicit Pending(const detail::Ticket& ticket) : ticket_(ticket) {}
  Pending(Pending&& other) noexcept : ticket_(std::exchange(other.ticket_, {})) {}
  Pending& operator=(Pending&& other) noexcept {
    const Pending replaced(std::exchange(ticket_, std::exchange(other.ticket_, {})));
    return *this;
  }
  Pending(const Pending&) = delete;
  Pending& operator=(const Pending&) = delete;
  ~Pending() {
    if (ticket_.id != 0) detail::abandon_ask(ticket_);
  }

  /// Waits for the answer, and throws as `ask` does.
  template <Crossing How = detail::callers_crossing>
  Result get(Site site = detail::callers_site()) const {  // NOLINT(modernize-use-nodiscard): it may only wait
    return detail::receive_answer<How, Result>(site, ticket_, detail::forever, detail::Waits::later);
  }

  /// After `TimedOut` it may be called again.
  template <class Rep, class Period, Crossing How = detail::callers_crossing>
  Result get(std::chrono::duration<Rep, Period> timeout,  // NOLINT(modernize-use-nodiscard): likewise
             Site site = detail::callers_site()) const {
    return detail::receive_answer<How, Result>(site, ticket_, detail::saturate(timeout),
                                               detail::Waits::later);
  }

 private:
  detail::Ticket ticket_;
};

namespace detail {

/// The runtime throws it, where the rewriter does not see that.
template <Crossing How>
inline const bool transactions_carry_ended = false;
#ifdef RECANT_INSTRUMENTED
template <Crossing How>
  requires(How == Crossing::copy)
inline const bool transactions_carry_ended<How> = rt::carry<Ended>();
#endif

template <Crossing How>
struct Requests {
  template <class T>
  static Ticket post(Site site, Pid to, T&& value, Waits waits) {
    using Message = Request<Travelling<T>>;
    static_cast<void>(&transactions_carry_ended<How>);
    Ticket ticket;
    with_message<How>(std::forward<T>(value), [&](auto& make_value) {
      auto make = [&] { return Message(ticket, make_value); };
      send_request(site, to, ticket, outgoing<Message>(make), waits);
    });
    return ticket;
  }

  template <class Result, class T, class... Timeout>
  static Result ask(Site site, Pid to, T&& value, Timeout... timeout) {
    Duration limit = forever;
    ((limit = saturate(timeout)), ...);
    const Ticket ticket = post(site, to, std::forward<T>(value), Waits::at_once);
    return receive_answer<How, Result>(site, ticket, limit, Waits::at_once);
  }

  template <class Result, class T>
  static Pending<Result> ask_later(Site site, Pid to, T&& value) {
    return Pending<Result>(post(site, to, std::forward<T>(value), Waits::later));
  }

  template <class... Cs>
  static void serve(Site site, Cs&... clauses) {
    [site](Usable<Cs>... usable) { serve_clauses<How>(site, usable...); }(clauses...);
  }

#ifdef RECANT_MPI
  template <class Result, class T, class... Timeout>
  static Result ask(Site site, mpi::Crosses /*mark*/, Pid to, T&& value, Timeout... timeout) {
    mpi::let_cross<Request<Travelling<T>>>();
    return ask<Result>(site, to, std::forward<T>(value), timeout...);
  }

  template <class Result, class T>
  static Pending<Result> ask_later(Site site, mpi::Crosses /*mark*/, Pid to, T&& value) {
    mpi::let_cross<Request<Travelling<T>>>();
    return ask_later<Result>(site, to, std::forward<T>(value));
  }

  template <class... Cs>
  static void serve(Site site, const mpi::Crosses& /*mark*/, Cs&... clauses) {
    (mpi::let_cross<Answer<typename Served<std::remove_reference_t<Usable<Cs>>>::Result>>(), ...);
    serve(site, clauses...);
  }
#endif
};

}  // namespace detail

/// Sends a `Request<T>`, and waits for its answer. Throws what the handler threw; `Ended` if that actor ends
/// first, or has ended; and `std::logic_error` if the answer is not a `Result`.
template <class Result = void, class T>
Result ask(Pid to, T&& value) {
  return detail::Requests<detail::Crossing::move>::ask<Result>({}, to, std::forward<T>(value));
}

/// As above, and throws `TimedOut` after `timeout`. A late answer is dropped.
template <class Result = void, class T, class Rep, class Period>
Result ask(Pid to, T&& value, std::chrono::duration<Rep, Period> timeout) {
  return detail::Requests<detail::Crossing::move>::ask<Result>({}, to, std::forward<T>(value), timeout);
}

/// As `ask`, without waiting.
template <class Result = void, class T>
[[nodiscard]] Pending<Result> ask_later(Pid to, T&& value) {
  return detail::Requests<detail::Crossing::move>::ask_later<Result>({}, to, std::forward<T>(value));
}

/// Takes messages for ever, with the clauses of `receive`. A handler for `T` takes a `Request<T>` too: its
/// result, or its exception, is the answer. A request that no handler has is answered with
/// `std::logic_error`.
template <class First, class... Rest>
[[noreturn]] void serve(First&& first, Rest&&... rest) {
  detail::Requests<detail::Crossing::move>::serve({}, first, rest...);
  __builtin_unreachable();
}

}  // namespace recant

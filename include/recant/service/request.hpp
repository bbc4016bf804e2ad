#pragma once

#include <exception>
#include <recant/detail/answers.hpp>
#include <recant/detail/caller.hpp>
#include <type_traits>
#include <utility>

#ifdef RECANT_MPI
#include <recant/mpi/codec.hpp>
#endif

namespace recant {

/// What `ask` sends. It can be kept, or sent on to the actor that should answer. The first answer counts.
template <class T>
class Request {
  using Crossing = detail::Crossing;

  detail::Ticket ticket_;  ///< First, so that the runtime finds it in a request of any type.

 public:
  T value;

  Request() = default;
  /// For `ask` alone.
  template <class Make>
  Request(const detail::Ticket& ticket, Make& make) : ticket_(ticket), value(make()) {}

  /// For an `ask<void>`.
  void reply(Site site = detail::callers_site()) const { detail::answer_with_nothing(site, ticket_); }

  template <class Result, Crossing How = detail::callers_crossing>
  void reply(Result&& answer, Site site = detail::callers_site()) const {
    detail::answer_with<How>(site, ticket_, std::forward<Result>(answer));
  }

  /// Makes the ask throw `exception`, or what it holds if it is a `std::exception_ptr`.
  template <class Exception>
  void fail(Exception&& exception, Site site = detail::callers_site()) const {
    try {
      if constexpr (std::is_same_v<std::decay_t<Exception>, std::exception_ptr>) {
        if (exception) std::rethrow_exception(exception);
        throw std::bad_exception();
      } else {
        throw std::forward<Exception>(exception);
      }
    } catch (...) {
      detail::send_exception(site, ticket_);
    }
  }

  // The rest is for the rewriter and the runtime.

  [[nodiscard]] const detail::Ticket& ticket() const { return ticket_; }

#ifdef RECANT_MPI
  template <class Result>
  void reply(mpi::Crosses /*mark*/, Result&& answer, Site site = detail::callers_site()) const {
    mpi::let_cross<detail::Answer<detail::Travelling<Result>>>();
    reply(std::forward<Result>(answer), site);
  }
#endif

  [[nodiscard]] Request recant_copy() const
    requires(detail::needs_deep_copy<T>())
  {
    const auto make = [&] { return rt::deep_copy(value); };
    return {ticket_, make};
  }
  template <class Parts>
  void recant_parts(Parts& parts) const {
    parts.add(value);
  }
  template <class Inspector>
  void recant_inspect(const Inspector& inspector) const {
    inspector.inspect(value, "value");
  }
};

template <class T>
inline constexpr detail::Role detail::role_of<Request<T>> = detail::Role::request;

}  // namespace recant

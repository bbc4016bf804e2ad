#pragma once

#include <any>
#include <chrono>
#include <recant/checkpoint.hpp>
#include <recant/detail/calls.hpp>
#include <recant/detail/receive.hpp>
#include <recant/rt/inspector.hpp>
#include <recant/rt/prelude.hpp>
#include <utility>

#ifdef RECANT_MPI
#include <recant/mpi/codec.hpp>
#endif

namespace recant::detail {

// <recant/service.hpp> defines these.
template <Crossing How>
struct Requests;
template <Crossing How>
struct Lifetimes;

}  // namespace recant::detail

namespace recant::rt {

/// The history-recording forms of the API. The rewriter replaces only the name in a call, so that
/// `send(to, 1)` becomes `RECANT_HERE.send(to, 1)`. It may leave `self`, `nodes` and `this_node` alone.
class At : public Site {
  static constexpr auto copy = detail::Crossing::copy;

 public:
  constexpr At(const char* source_file, int source_line, const char* name = nullptr) noexcept
      : Site{source_file, source_line}, name_(name) {}

  /// Gives the actor of a `run` or `spawn` a name for diagnostics and traces. `name` is a literal.
  [[nodiscard]] constexpr At named(const char* name) const noexcept { return {file, line, name}; }

  template <class F, class... Args>
  int run(F&& function, Args&&... arguments) const {  // NOLINT(modernize-use-nodiscard): as the plain form
    return detail::run_call<copy>(*this, name_, std::forward<F>(function), std::forward<Args>(arguments)...);
  }

  template <class F, class... Args>
  Pid spawn(F&& function, Args&&... arguments) const {
    return detail::spawn_call<copy>(*this, name_, detail::any_node, std::forward<F>(function),
                                    std::forward<Args>(arguments)...);
  }

  template <class F, class... Args>
  Pid spawn_on(int node, F&& function, Args&&... arguments) const {
    return detail::spawn_call<copy>(*this, name_, detail::existing_node(node), std::forward<F>(function),
                                    std::forward<Args>(arguments)...);
  }

  template <class T>
  void send(Pid to, T&& value) const {
    detail::send_value<copy>(*this, to, std::forward<T>(value));
  }

#ifdef RECANT_MPI
  template <class F, class... Args>
  Pid spawn(mpi::Crosses /*mark*/, F&& function, Args&&... arguments) const {
    mpi::let_spawn_cross<F, Args...>();
    return spawn(std::forward<F>(function), std::forward<Args>(arguments)...);
  }

  template <class F, class... Args>
  Pid spawn_on(mpi::Crosses /*mark*/, int node, F&& function, Args&&... arguments) const {
    mpi::let_spawn_cross<F, Args...>();
    return spawn_on(node, std::forward<F>(function), std::forward<Args>(arguments)...);
  }

  template <class T>
  void send(mpi::Crosses /*mark*/, Pid to, T&& value) const {
    mpi::let_cross<detail::Travelling<T>>();
    send(to, std::forward<T>(value));
  }
#endif

  template <class T>
  T receive() const {  // NOLINT(modernize-use-nodiscard): as the plain form
    return detail::receive_value<copy, T>(*this);
  }

  template <class First, class... Rest>
  decltype(auto) receive(First&& first, Rest&&... rest) const {
    return detail::receive_any<copy>(*this, first, rest...);
  }

  template <class Rep, class Period>
  void sleep_for(std::chrono::duration<Rep, Period> duration) const {
    detail::sleep(*this, detail::saturate(duration));
  }

  void watch(Pid target) const { detail::watch(*this, target); }
  void quit(int status) const { detail::quit(*this, status); }
  void settle() const { detail::settle(*this); }

  template <class F>
  void on_commit(F&& function) const {
    detail::on_commit_call<copy>(*this, std::forward<F>(function));
  }

  template <class F>
  auto outside(F&& function) const {
    return detail::outside_call<copy>(*this, std::forward<F>(function));
  }

  [[nodiscard]] Checkpoint check() const { return detail::Checkpoints::check(*this); }
  void commit(const Checkpoint& checkpoint) const { detail::Checkpoints::commit(*this, checkpoint); }

  [[noreturn]] void rollback(const Checkpoint& checkpoint) const {
    detail::Checkpoints::rollback(*this, checkpoint, std::any());
  }

  template <class Reason>
  [[noreturn]] void rollback(const Checkpoint& checkpoint, Reason&& reason) const {
    using Value = detail::Travelling<Reason>;
    static_assert(std::is_copy_constructible_v<Value>, "recant: the reason of a rollback must be copyable");
    detail::Checkpoints::rollback(*this, checkpoint, std::make_any<Value>(std::forward<Reason>(reason)));
  }

  // The calls of <recant/service.hpp>. The last parameter puts off the look at that library until one is
  // used.

  template <class Result = void, class... Args, class Library = detail::Requests<copy>>
  Result ask(Args&&... arguments) const {  // NOLINT(modernize-use-nodiscard): as the plain form
    return Library::template ask<Result>(*this, std::forward<Args>(arguments)...);
  }

  template <class Result = void, class... Args, class Library = detail::Requests<copy>>
  [[nodiscard]] auto ask_later(Args&&... arguments) const {
    return Library::template ask_later<Result>(*this, std::forward<Args>(arguments)...);
  }

  template <class... Args, class Library = detail::Requests<copy>>
  [[noreturn]] void serve(Args&&... arguments) const {
    Library::serve(*this, arguments...);
    __builtin_unreachable();
  }

  template <class... Args, class Library = detail::Lifetimes<copy>>
  auto send_after(Args&&... arguments) const {
    return Library::send_after(*this, std::forward<Args>(arguments)...);
  }

  template <class... Args, class Library = detail::Lifetimes<copy>>
  auto send_every(Args&&... arguments) const {
    return Library::send_every(*this, std::forward<Args>(arguments)...);
  }

  template <class Library = detail::Lifetimes<copy>>
  void stop(Pid target) const {
    Library::stop(*this, target);
  }

  template <class... Args, class Library = detail::Lifetimes<copy>>
  Pid supervise(Args&&... arguments) const {  // NOLINT(modernize-use-nodiscard): as the plain form
    return Library::supervise(*this, name_, std::forward<Args>(arguments)...);
  }

 private:
  const char* name_;
};

}  // namespace recant::rt

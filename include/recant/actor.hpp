// Recant: undo for C++ actors. This is the one header that programs include.
#pragma once

#if __cplusplus < 202002L
#error "Recant needs C++20: compile with -std=c++20 or later"
#endif

#include <chrono>
#include <recant/clauses.hpp>
#include <recant/detail/calls.hpp>
#include <recant/detail/receive.hpp>
#include <recant/pid.hpp>
#include <recant/recovery.hpp>
#include <utility>

#ifdef RECANT_INSTRUMENTED
#include <recant/rt/calls.hpp>
#endif

namespace recant {

/// Runs `function` as the first actor, until no actor can move and no timer is pending. Actors that still
/// wait are then stopped, and their destructors run. Returns 0, or 1 after a fault that standard error
/// describes.
template <class F, class... Args>
int run(F&& function, Args&&... arguments) {
  return detail::run_call<detail::Crossing::move>({}, nullptr, std::forward<F>(function),
                                                  std::forward<Args>(arguments)...);
}

/// Starts an actor that calls `function` with its own copy of `arguments`.
template <class F, class... Args>
Pid spawn(F&& function, Args&&... arguments) {
  return detail::spawn_call<detail::Crossing::move>({}, nullptr, detail::any_node, std::forward<F>(function),
                                                    std::forward<Args>(arguments)...);
}

/// As `spawn`, on the given node.
template <class F, class... Args>
Pid spawn_on(int node, F&& function, Args&&... arguments) {
  return detail::spawn_call<detail::Crossing::move>(
      {}, nullptr, detail::existing_node(node), std::forward<F>(function), std::forward<Args>(arguments)...);
}

[[nodiscard]] inline Pid self() { return detail::self(); }

/// How many nodes the program runs on: one, unless it runs under MPI.
[[nodiscard]] inline int nodes() { return detail::nodes(); }
[[nodiscard]] inline int this_node() { return detail::this_node(); }

/// Never blocks. Messages from one sender to one receiver keep their order. Text travels as `std::string`.
template <class T>
void send(Pid to, T&& value) {
  detail::send_value<detail::Crossing::move>({}, to, std::forward<T>(value));
}

/// Waits for the oldest message of type `T`. Others stay in the mailbox.
template <class T>
T receive() {
  return detail::receive_value<detail::Crossing::move, T>({});
}

/// Waits for the oldest message that some clause takes, and returns what its handler returns. A clause is a
/// handler, whose parameter gives the type that it takes, a `when` or an `after`.
template <class First, class... Rest>
decltype(auto) receive(First&& first, Rest&&... rest) {
  return detail::receive_any<detail::Crossing::move>({}, first, rest...);
}

/// Suspends the actor, not its thread.
template <class Rep, class Period>
void sleep_for(std::chrono::duration<Rep, Period> duration) {
  detail::sleep({}, detail::saturate(duration));
}

/// The caller is sent `Down` when `target` ends, or at once if it has.
inline void watch(Pid target) { detail::watch({}, target); }

/// Makes `run` return `status`, once this call is final. The caller goes on until it next waits.
inline void quit(int status) { detail::quit({}, status); }

/// Runs a copy of `function` as process code when this point is final; never, if it is undone.
template <class F>
void on_commit(F&& function) {
  detail::on_commit_call<detail::Crossing::move>({}, std::forward<F>(function));
}

/// Blocks until the actor's state is final. An error inside its own open checkpoint.
inline void settle() { detail::settle({}); }

/// Runs `function` now as process code, which is never undone, and returns a copy of its result.
template <class F>
auto outside(F&& function) {
  return detail::outside_call<detail::Crossing::move>({}, std::forward<F>(function));
}

}  // namespace recant

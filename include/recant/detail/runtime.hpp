// The entry points of the compiled runtime. The templates in this folder erase types and call these.
#pragma once

#include <chrono>
#include <cstddef>
#include <recant/detail/type.hpp>
#include <recant/pid.hpp>
#include <recant/site.hpp>

namespace recant::detail {

using Duration = std::chrono::nanoseconds;
inline constexpr Duration forever = Duration::max();

/// Rounds up, and saturates where a cast would overflow.
template <class Rep, class Period>
constexpr Duration saturate(std::chrono::duration<Rep, Period> duration) {
  using Wide = std::chrono::duration<long double, std::nano>;
  if (Wide(duration) >= Wide(forever)) return forever;
  return Wide(duration) > Wide::zero() ? std::chrono::ceil<Duration>(duration) : Duration::zero();
}

/// A callable with its arguments.
struct Job {
  Outgoing call;
  void (*enter)(void* call);
  const char* name = nullptr;  ///< Of the user's function, where the rewriter knows it.
};

/// One clause of a `receive`.
struct Pattern {
  const Type* type;
  bool (*guard)(void* clause, const void* value);  ///< Null if every value of the type is taken.
  void* clause;
};

struct Taken {
  void* value;  ///< Null after a time-out.
  std::size_t pattern;
};

inline constexpr int any_node = -1;

int run(Site site, const Job& first);
Pid spawn(Site site, int node, const Job& job);
Pid self();
void send(Site site, Pid to, const Outgoing& message);

/// Blocks for the oldest message that a pattern takes. The value stays the runtime's: the caller copies it at
/// once and then, unless it is trivially copyable, calls `finish_taking`.
Taken take(Site site, const Pattern* patterns, std::size_t count, Duration timeout);
void finish_taking() noexcept;

void sleep(Site site, Duration duration);
void watch(Site site, Pid target);
void quit(Site site, int status);
void on_commit(Site site, const Job& job);
void settle(Site site);
void outside(Site site, void (*body)(void* context), void* context);
int nodes();
/// Returns `node`, or fails the running actor if there is no such node.
int existing_node(int node);
int this_node();

}  // namespace recant::detail

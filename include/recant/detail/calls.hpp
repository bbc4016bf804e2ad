// What the plain and the history-recording forms of the API have in common.
#pragma once

#include <optional>
#include <recant/detail/deep_copy.hpp>
#include <recant/detail/runtime.hpp>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

namespace recant::detail {

/// The type that a value travels as.
template <class T>
using Travelling =
    std::conditional_t<std::is_same_v<std::decay_t<T>, const char*> || std::is_same_v<std::decay_t<T>, char*>,
                       std::string, std::decay_t<T>>;

/// Makes the `T` on the other side of an actor's border.
template <Crossing How, class T, class Source>
T make_across(Source&& source) {
  if constexpr (How == Crossing::copy && needs_deep_copy<T>()) {
    return rt::deep_copy<T>(source);
  } else {
    return T(cross<How>(std::forward<Source>(source)));
  }
}

/// Makes the running actor's own copy of a value that the runtime holds.
template <Crossing How, class T>
T bring_in(void* value) {
  struct Finish {
    ~Finish() {
      if constexpr (!std::is_trivially_copyable_v<T>) finish_taking();
    }
  };
  const Finish finish;
  if constexpr (role_of<T> == Role::request) owe_answer(static_cast<const T*>(value)->ticket());
  return make_across<How, T>(std::move(*static_cast<T*>(value)));
}

template <class F, class... Args>
struct Call {
  F function;
  std::tuple<Args...> arguments;

  Call recant_copy() const
    requires(needs_deep_copy<F>() || (needs_deep_copy<Args>() || ...))
  {
    return {rt::deep_copy(function), rt::deep_copy(arguments)};
  }

  void operator()() {
    if constexpr (std::is_invocable_v<F&, Args...>) {
      static_cast<void>(std::apply(function, std::move(arguments)));
    } else {
      static_assert(std::is_invocable_v<F&, Args&...>, "recant: the function cannot take these arguments");
      static_cast<void>(std::apply(function, arguments));
    }
  }
};

template <Crossing How, class Bound>
void enter_actor(void* call) {
  bring_in<How, Bound>(call)();
}

/// Binds a function to its arguments, and lends the result to `start` as the body of an actor.
template <Crossing How, class Start, class F, class... Args>
auto with_job(Start start, const char* name, F&& function, Args&&... arguments) {
  using Bound = Call<std::decay_t<F>, std::decay_t<Args>...>;
  static_assert(How == Crossing::move || Copyable<Bound>,
                "recant: an actor's function and arguments are copied into its own heap, so they must be "
                "copyable; make move-only state inside the actor");
  Bound call{std::forward<F>(function), std::tuple<std::decay_t<Args>...>(std::forward<Args>(arguments)...)};
  auto make = [&] { return make_across<How, Bound>(std::move(call)); };
  return start(Job{outgoing<Bound>(make), &enter_actor<How, Bound>, name});
}

template <Crossing How, class... Parts>
int run_call(Site site, const char* name, Parts&&... parts) {
  return with_job<How>([&](const Job& job) { return detail::run(site, job); }, name,
                       std::forward<Parts>(parts)...);
}

template <Crossing How, class... Parts>
Pid spawn_call(Site site, const char* name, int node, Parts&&... parts) {
  return with_job<How>([&](const Job& job) { return detail::spawn(site, node, job); }, name,
                       std::forward<Parts>(parts)...);
}

/// Lends `use` a function that makes the travelling form of `value` on the other side of the border.
template <Crossing How, class T, class Use>
decltype(auto) with_message(T&& value, Use use) {
  using Value = Travelling<T>;
  static_assert(How == Crossing::move || Copyable<Value>, "recant: a message must be copyable");
  static_assert(!std::is_array_v<std::remove_reference_t<T>> || std::is_same_v<Value, std::string>,
                "recant: an array would travel as a pointer; send a std::array or a std::vector");
  if constexpr (How == Crossing::copy && std::is_same_v<T, Value> && !std::is_trivially_copyable_v<Value>) {
    const Value consumed(std::forward<T>(value));  // Leaves the argument as a plain build would.
    return with_message<How>(consumed, use);
  } else {
    auto make = [&] { return make_across<How, Value>(std::forward<T>(value)); };
    return use(make);
  }
}

template <Crossing How, class T>
void send_value(Site site, Pid to, T&& value) {
  with_message<How>(std::forward<T>(value),
                    [&](auto& make) { detail::send(site, to, outgoing<Travelling<T>>(make)); });
}

template <Crossing How, class F>
void on_commit_call(Site site, F&& function) {
  using Closure = std::decay_t<F>;
  static_assert(std::is_copy_constructible_v<Closure>, "recant: on_commit runs a copy of its function");
  auto make = [&] { return make_across<How, Closure>(cross<Crossing::copy>(std::forward<F>(function))); };
  auto enter = [](void* closure) { static_cast<void>((*static_cast<Closure*>(closure))()); };
  detail::on_commit(site, Job{outgoing<Closure>(make), enter});
}

template <class Body>
void run_outside(Site site, Body body) {
  detail::outside(site, [](void* context) { (*static_cast<Body*>(context))(); }, &body);
}

template <Crossing How, class F>
auto outside_call(Site site, F&& function) {
  using Result = std::decay_t<std::invoke_result_t<F&>>;
  if constexpr (std::is_void_v<Result>) {
    run_outside(site, [&] { function(); });
  } else {
    static_assert(How == Crossing::move || std::is_copy_constructible_v<Result>,
                  "recant: the result of outside() is copied into the actor, so it must be copyable");
    std::optional<Result> result;
    run_outside(site, [&] { result.emplace(function()); });
    // The original is the process's. The actor's own free would be put off, and a rollback would forget it.
    struct Discard {
      ~Discard() {
        if constexpr (How == Crossing::copy && !std::is_trivially_destructible_v<Result>)
          run_outside(site, [this] { original.reset(); });
      }
      Site site;
      std::optional<Result>& original;
    } const discard{site, result};
    return Result(cross<How>(std::move(*result)));  // NOLINT(bugprone-unchecked-optional-access): just set
  }
}

}  // namespace recant::detail

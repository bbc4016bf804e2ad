// The forms for an API function that is not simply called: its address is taken, or its name means another
// function in some instantiations of a template. Like the prelude, it includes no standard header.
#pragma once

#include <recant/rt/prelude.hpp>

/// A closure that makes the history-recording call `name` with the site of this line.
#define RECANT_RECORDING(name)                                                 \
  [](auto* recant_tag, auto&&... recant_arguments) -> decltype(auto) {         \
    return ::recant::rt::at_site(RECANT_HERE, recant_tag)                      \
        .name(static_cast<decltype(recant_arguments)&&>(recant_arguments)...); \
  }

/// Stands for the name `written` in a call that is to the API only if it starts with a Pid or a Checkpoint.
#define RECANT_API_OR(name, written)                                                              \
  ::recant::rt::api_or(RECANT_RECORDING(name), [](auto&&... recant_arguments) -> decltype(auto) { \
    return written(static_cast<decltype(recant_arguments)&&>(recant_arguments)...);               \
  })

namespace recant {

class Checkpoint;
class Pid;

namespace rt {

/// Supplies the `T` of `receive<T>()`, which no argument gives, from the result that is wanted.
template <class At, class Result>
struct Expecting : At {
  using At::receive;
  Result receive() const { return At::template receive<Result>(); }  // NOLINT(modernize-use-nodiscard)
};

template <class Result>
struct Wanted;

template <class At, class Result>
constexpr Expecting<At, Result> at_site(const At& site, Wanted<Result>* /*tag*/) noexcept {
  return {site};
}

template <class Recording, class Result, class... Parameters>
Result call_recording(Parameters... arguments) {
  return Recording{}(static_cast<Wanted<Result>*>(nullptr), static_cast<Parameters&&>(arguments)...);
}

template <class Result, class... Parameters>
using Function = Result(Parameters...);

/// A function of the same type as `plain` that makes the recording call.
template <class Result, class... Parameters, class Recording>
constexpr Function<Result, Parameters...>& function_like(Result (& /*plain*/)(Parameters...),
                                                         Recording /*recording*/) noexcept {
  return call_recording<Recording, Result, Parameters...>;
}

/// Converts to a pointer to whichever overload the context asks for.
template <class Recording>
struct Overloads {
  template <class Result, class... Parameters>
  constexpr operator Function<Result, Parameters...>*() const noexcept {
    return call_recording<Recording, Result, Parameters...>;
  }
};

template <class Recording>
constexpr Overloads<Recording> overloads(Recording /*recording*/) noexcept {
  return {};
}

template <class T>
inline constexpr bool is_api_type = __is_same(const T, const Pid) || __is_same(const T, const Checkpoint);
template <class T>
inline constexpr bool is_api_type<T&> = is_api_type<T>;

template <class Recording, class Other>
constexpr auto api_or(Recording /*recording*/, Other /*other*/) noexcept {
  return []<class First, class... Rest>(First&& first, Rest&&... rest) -> decltype(auto) {
    if constexpr (is_api_type<First>) {
      return call_recording<Recording, void, First&&, Rest&&...>(static_cast<First&&>(first),
                                                                 static_cast<Rest&&>(rest)...);
    } else {
      return Other{}(static_cast<First&&>(first), static_cast<Rest&&>(rest)...);
    }
  };
}

}  // namespace rt
}  // namespace recant

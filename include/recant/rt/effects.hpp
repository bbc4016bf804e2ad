// What the rewriter puts around input and output. All of it does nothing in process code. Like the prelude,
// it includes no standard header.
#pragma once

#include <recant/rt/prelude.hpp>

#pragma GCC visibility push(default)
namespace recant::rt {

/// Waits until the actor is final, before a call on a file, a socket or the process.
void settle_before_io(Site site);

/// The same before a read of standard input. It also shows a prompt that has no newline yet.
void settle_before_input(Site site);

/// For an address in a global standard stream, the same place in the running actor's own. Any other stays.
void* own_stream(void* address);

/// `ios` is a `std::basic_ios<char>` about to be used. Output to a standard stream is held, and a string
/// stream of the actor needs nothing. Any other stream settles.
void before_stream_use(Site site, void* ios);
/// The same for a `std::basic_ios<wchar_t>`.
void before_wide_stream_use(Site site, void* ios);

/// `file` is a `FILE` about to be used. Returns the one to use in its place: the holding stream for standard
/// output and error, however early the pointer was taken. For any other it settles.
void* before_file_use(Site site, void* file);

/// Finds the `std::basic_ios` in a stream without naming it: it is the class that declares `rdstate`.
template <class State, class Ios, class Stream>
Ios& ios_of(State (Ios::* /*member*/)() const, Stream& used) noexcept {
  return used;
}

/// A template may be given a stream in one instantiation and anything else in another, so every form here
/// passes on what it does not know.
template <class Stream>
constexpr void before_use_of([[maybe_unused]] Site site, [[maybe_unused]] Stream& used) {
  if constexpr (requires {
                  used.fill();
                  ios_of(&Stream::rdstate, used).clear();
                  requires !__is_same(Stream, const Stream);
                }) {
    if constexpr (sizeof(used.fill()) == 1) {
      before_stream_use(site, &ios_of(&Stream::rdstate, used));
    } else if constexpr (__is_same(decltype(used.fill()), wchar_t)) {
      before_wide_stream_use(site, &ios_of(&Stream::rdstate, used));
    } else {
      settle_before_io(site);
    }
  }
}

/// Stands for the site where only a stream's state or address is asked for, so there is nothing to wait for.
struct Asking {};

template <class Stream>
constexpr void before_use_of(Asking /*asking*/, Stream& /*used*/) {}

template <class Object>
constexpr Object* own(Object* used) {
  if constexpr (requires { used->getloc(); }) {
    if (!__builtin_is_constant_evaluated())
      return static_cast<Object*>(own_stream(const_cast<void*>(static_cast<const volatile void*>(used))));
  }
  return used;
}

/// Returns the stream to use in place of `used`: the actor's own, for a standard stream.
template <class Where, class Stream>
constexpr Stream&& stream(Where site, Stream&& used) {
  auto& chosen = *rt::own(__builtin_addressof(used));
  rt::before_use_of(site, chosen);
  return static_cast<Stream&&>(chosen);
}

/// The same for a pointer to a stream, smart or not.
template <class Where, class Pointer>
constexpr decltype(auto) stream_at([[maybe_unused]] Where site, Pointer&& used) {
  if constexpr (requires { rt::own(used)->getloc(); }) {
    const auto chosen = rt::own(used);
    if constexpr (!__is_same(Where, Asking)) rt::before_use_of(site, *chosen);
    return +chosen;
  } else if constexpr (requires { rt::own(used.get())->getloc(); }) {
    return rt::stream_at(site, used.get());
  } else {
    if constexpr (requires { rt::before_use_of(site, *used); }) rt::before_use_of(site, *used);
    return static_cast<Pointer&&>(used);
  }
}

template <class File>
File* file(Site site, File* used) {
  return static_cast<File*>(before_file_use(site, used));
}

/// Wraps an argument of a call on `used` that may have received a message since `stream` or `file` was
/// called.
template <class Used, class Argument>
constexpr Argument&& then_use(Site site, Used&& used, Argument&& argument) {
  if constexpr (requires { file(site, used); }) {
    file(site, used);
  } else {
    rt::stream(site, used);
  }
  return static_cast<Argument&&>(argument);
}

/// Settles once `argument` has been evaluated.
template <class Argument>
Argument&& settled(Site site, Argument&& argument) {
  settle_before_io(site);
  return static_cast<Argument&&>(argument);
}

template <auto& Function, class Where, bool Noexcept, class Result, class... Parameters>
Result settle_and_call(Parameters... arguments) noexcept(Noexcept) {
  settle_before_io(Where{}());
  return Function(arguments...);
}

/// A function of the same type as the C function `Function`, which settles and then calls that.
template <auto& Function, class Where, bool Noexcept, class Result, class... Parameters>
constexpr auto& settling(Result (& /*function*/)(Parameters...) noexcept(Noexcept),
                         Where /*where*/) noexcept {
  return settle_and_call<Function, Where, Noexcept, Result, Parameters...>;
}

}  // namespace recant::rt
#pragma GCC visibility pop

/// Stands for a function such as `fclose` where its address is taken.
#define RECANT_SETTLING(function) ::recant::rt::settling<function>(function, [] { return RECANT_SITE; })

// Bugs that no compiler can see through.
#pragma once

#include <alloca.h>
#include <sys/resource.h>

#include <cstdio>
#include <cstdlib>
#include <recant/service.hpp>
#include <string>

#include "../../runtime/Inputs/scenario.hpp"

template <class T>
T opaque(T value) {
  const volatile T hidden = value;
  return hidden;
}

template <class T>
void use(const T& value) {
  asm volatile("" : : "r"(&value) : "memory");
}

inline const char* no_text() { return opaque<const char*>(nullptr); }

[[gnu::noinline]] inline void divide() { use(100 / opaque(0)); }

template <class Step>
[[gnu::noinline]] void recurse(Step step) {
  step();
  if (opaque(true)) recurse(step);
  use(step);
}

/// The padding moves the place at which the overflow strikes.
template <class Step>
[[gnu::noinline]] void overflow(int padding, Step step) {
  use(alloca(static_cast<std::size_t>(padding) + 1));
  recurse(step);
}

inline bool mentions(const std::string& text, const char* part) { return text.find(part) != text.npos; }

/// The actor is watched before it can fail, so that nothing is reported.
template <class Body>
std::string error_of(Body body) {
  struct Go {};
  const Pid actor = spawn([body] {
    receive<Go>();
    body();
  });
  watch(actor);
  send(actor, Go{});
  return receive<Down>().error;
}

inline long peak_kibibytes() {
  return outside([] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  });
}

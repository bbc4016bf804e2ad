// What the rewriter relies on. These checks stay in every build: they cost nothing beside a parse, and a
// rewriter that went on could emit a wrong program.
#pragma once

#include <llvm/ADT/Twine.h>
#include <llvm/Support/ErrorHandling.h>

#include <optional>

namespace recant::instrument {

/// Stops the tool with a request for a bug report, unless `holds`. `claim` says what should be true.
inline void invariant(bool holds, const char* claim) {
  if (!holds) llvm::report_fatal_error(llvm::Twine("broken invariant: ") + claim);
}

/// Dereferences a pointer that cannot be null, for the reason that `claim` gives.
template <class T>
T& present(T* pointer, const char* claim) {
  invariant(pointer != nullptr, claim);
  return *pointer;
}

template <class T>
T present(std::optional<T> value, const char* claim) {
  invariant(value.has_value(), claim);
  return *std::move(value);
}

}  // namespace recant::instrument

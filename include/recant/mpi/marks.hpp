// What the rewriter puts into a program that is built for MPI. Like the prelude, it includes no standard
// header; layout.hpp and codec.hpp define the templates.
#pragma once

#pragma GCC visibility push(default)
namespace recant::mpi {

/// A first argument for `send` and `spawn`: the rewriter has found that the values can cross to another node,
/// and has described their classes. So any class in them that it has not described is plain bytes.
struct Crosses {};
inline constexpr Crosses crosses;

class Layout;

/// Takes the description of one object: those of its bases and fields that are more than plain bytes.
class Parts {
 public:
  explicit Parts(Layout& layout) : layout_(layout) {}

  /// Uses only the address of `part`.
  template <class T>
  void add(const T& part);

  /// As `add`, for a class that has cereal functions of its own.
  template <class T>
  void add_with_own_functions(const T& part);

 private:
  Layout& layout_;
};

/// Describes a closure when the program starts, so that any node can receive it.
template <class Closure, class... Captures>
void describe_closure_at_start() noexcept;

/// Lets an exception of that type cross as an answer, from the start of the program. See thrown.hpp.
template <class Thrown, bool HasPointers>
void let_exception_cross() noexcept;

/// Stands around the operand of a `throw`.
template <bool HasPointers, class Thrown>
Thrown&& thrown(Thrown&& exception) noexcept {
  let_exception_cross<Thrown, HasPointers>();
  return static_cast<Thrown&&>(exception);
}

template <class T>
T copy_of(T value);

/// The type of a capture that is initialised from an expression of type `T`.
template <class T>
using Copied = decltype(mpi::copy_of(static_cast<T (*)()>(nullptr)()));

/// Stands around a lambda expression. `Captures` are the types of its captures, in their written order.
template <class... Captures, class Closure>
constexpr Closure closure(Closure&& lambda) {
  if (!__builtin_is_constant_evaluated()) describe_closure_at_start<Closure, Captures...>();
  return static_cast<Closure&&>(lambda);
}

}  // namespace recant::mpi
#pragma GCC visibility pop

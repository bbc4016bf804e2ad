// How an exception crosses to another node, as the answer to a request.
#pragma once

#include <recant/mpi/codec.hpp>
#include <recant/rt/thrown.hpp>

#pragma GCC visibility push(default)
namespace recant::mpi {

/// On the wire an exception is the address of one of these, and then its value.
struct ExceptionCodec {
  const detail::Codec* codec;
  /// The node that receives it may never have thrown one.
  void (*let_transactions_carry)();
};

bool register_exception(const ExceptionCodec& codec) noexcept;

template <class T, bool HasPointers>
inline constexpr ExceptionCodec exception_codec{
    &codec<T>,
    [] { rt::carry_once<T>(HasPointers ? rt::Aliasing::direct : rt::Aliasing::none, "a pointer"); }};

template <class T, bool HasPointers>
inline const bool exception_is_registered = register_exception(exception_codec<T, HasPointers>);

template <class Thrown, bool HasPointers>
void let_exception_cross() noexcept {
  static_cast<void>(&exception_is_registered<std::decay_t<Thrown>, HasPointers>);
}

}  // namespace recant::mpi
#pragma GCC visibility pop

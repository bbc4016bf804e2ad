#pragma once

#include <cxxabi.h>

#include <exception>
#include <memory>
#include <recant/rt/thrown.hpp>
#include <string>

#include "actor/recovery.hpp"

namespace recant::runtime {

/// A copy, in process memory, of the exception that is being handled. A rollback does not touch it.
class CarriedException final : public HeldException {
 public:
  /// True if that exception's type has been registered.
  static bool is_known();
  /// Why a copy of it would not survive the running actor's rollback; empty if it would. Call it as actor
  /// code.
  static std::string obstacle();

  /// An equal exception, with its causes, in the memory of the running code; the same one if its type is
  /// unknown.
  static std::exception_ptr copy_current();

  /// Makes the copy. Call it as process code, and only if `is_known`.
  CarriedException();
  /// Takes over `object`, which `__cxa_allocate_exception` has made. Its type is registered.
  CarriedException(const std::type_info& type, void* object);
  /// See `RecoveryLibrary::hold_exception`.
  static std::unique_ptr<HeldException> hold_current();

  [[noreturn]] void raise_copy() const override;
  /// An exception that is ready to be thrown. Each frame on its way costs more than all the rest of a
  /// rollback.
  struct Unthrown {
    void* object = nullptr;
    const rt::ThrownType* type = nullptr;

    [[noreturn, gnu::always_inline]] void raise() const {
      abi::__cxa_throw(object, const_cast<std::type_info*>(type->info), type->destroy);
    }
  };

  /// Makes an equal exception, allocated by the running code, and frees this one.
  [[nodiscard]] Unthrown bring_in() &&;

  /// Its type, and its `what()` if it has one.
  [[nodiscard]] std::string describe() const;

  [[nodiscard]] const std::type_info& type() const { return *object_.get_deleter().type->info; }
  [[nodiscard]] const void* object() const { return object_.get(); }

 private:
  struct Free {
    const rt::ThrownType* type;
    void operator()(void* object) const;
  };

  [[nodiscard]] void* copy_in() const;

  std::unique_ptr<void, Free> object_;
  std::unique_ptr<CarriedException> nested_;
};

/// Registers the exceptions that the standard library throws, and the fundamental types.
void register_standard_exceptions();

}  // namespace recant::runtime

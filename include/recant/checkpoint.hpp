#pragma once

#include <any>
#include <cstdint>
#include <optional>
#include <recant/detail/runtime.hpp>
#include <recant/pid.hpp>
#include <recant/site.hpp>

namespace recant {
namespace detail {

/// Names a checkpoint to the runtime.
struct Token {
  Pid owner;
  std::uint64_t serial = 0;
};

/// The type of `recant::isolated`.
struct Isolated {
  explicit Isolated() = default;
};

struct Checkpoints;

}  // namespace detail

/// The right to roll back to one call of `check()`. It is good only in the actor that made it.
class Checkpoint {
 public:
  /// How many times `rollback` has led back to this `check()`.
  [[nodiscard]] int attempt() const noexcept { return attempt_; }

  /// What the last such `rollback` gave as its reason, if it gave a `T`.
  template <class T>
  [[nodiscard]] std::optional<T> reason() const {
    if (const T* value = std::any_cast<T>(&reason_)) return *value;
    return std::nullopt;
  }

 private:
  friend struct detail::Checkpoints;

  detail::Token token_;
  int attempt_ = 0;
  std::any reason_;
};

namespace detail {

/// The entry points of the recovery runtime.
struct Checkpoints {
  static Checkpoint check(Site site);
  static void commit(Site site, const Checkpoint& checkpoint);
  [[noreturn]] static void rollback(Site site, const Checkpoint& checkpoint, const std::any& reason);

  static Checkpoint begin_transaction(Site site, bool is_isolated, Duration limit);
  static void commit_transaction(Site site, const Checkpoint& checkpoint) noexcept;
  [[noreturn]] static void abort_transaction(Site site, const Checkpoint& checkpoint);

  /// Fails the running actor, which has reached a call that the rewriter never saw.
  [[noreturn]] static void not_rewritten(const char* call);
};

}  // namespace detail
}  // namespace recant

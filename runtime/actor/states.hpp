// The states of an actor, and the moves that each may make.
#pragma once

#include <bit>
#include <cstdint>

#include "base/assert.hpp"

namespace recant::runtime {

/// Of a slot of the actor table.
enum class Life : std::uint8_t {
  vacant,
  alive,        ///< It has a tenant, which may have ended but is not final yet.
  interrupted,  ///< Likewise, and a stop may be in its mailbox, or come back there.
  cancelled,    ///< The run is over, and the tenant must stop.
};

constexpr bool is_legal(Life from, Life to) {
  if (from == to) return to == Life::interrupted;
  return from == Life::vacant ? to == Life::alive : from != Life::cancelled || to == Life::vacant;
}

/// Whose code the fiber is running.
enum class Code : std::uint8_t {
  process,  ///< The runtime, `outside`, or the initialiser of a static. It allocates from the process.
  actor,
  selection,  ///< Actor code that must not suspend: a guard of `when`, or the copying in of a value.
  locked,     ///< Likewise, because it holds a lock of the process.
};

/// Only the runtime begins and ends a selection.
constexpr bool is_legal(Code from, Code to) {
  return from == to || from == Code::process || to == Code::process ||
         (from != Code::selection && to != Code::selection);
}

/// Whose code a thread is running, while that is not actor code. Any move is legal.
enum class ThreadCode : std::uint8_t {
  program,  ///< `main`, other threads, `outside`, `on_commit`, the initialisers of statics, signal handlers.
  runtime,
  started_by_actor,  ///< The function of a thread that actor code started. It allocates from that actor.
};

/// Of the deadline of the present wait.
enum class Alarm : std::uint8_t { unset, pending, rung };

constexpr bool is_legal(Alarm from, Alarm to) {
  return to == Alarm::pending ? from == Alarm::unset : to == Alarm::unset || from != Alarm::rung;
}

/// Of the envelope that an actor sends itself, so that it sends the `waiting` notifications that it put off.
enum class Reminder : std::uint8_t { none, under_way };

constexpr bool is_legal(Reminder from, Reminder to) { return from == Reminder::none || to == Reminder::none; }

/// Where the fiber goes on when it is next resumed. Any move is legal.
enum class Resumption : std::uint8_t { where_it_suspended, at_a_checkpoint };

/// Holds one of these, and checks each move. It begins in the first.
template <class Enum>
class Checked {
 public:
  [[nodiscard]] Enum get() const { return value_; }
  /// For another thread, which can do with a stale answer.
  [[nodiscard]] __attribute__((no_sanitize("thread"))) Enum peek() const {
    // Otherwise GCC may move the read into a caller that the sanitizer checks.
    return *static_cast<const volatile Enum*>(&value_);
  }
  bool operator==(Enum value) const { return value_ == value; }

  void move_to(Enum next) {
    RECANT_ASSERT(is_legal(value_, next));
    value_ = next;
  }

 private:
  Enum value_{};
};

/// The `Code` of a fiber, and the switch that makes the kernel trap the system calls of its thread. The
/// switch is on only in actor code, and only if the actor asks for that.
class FiberCode {
 public:
  [[nodiscard]] Code get() const { return code_.get(); }
  [[nodiscard]] Code peek() const { return code_.peek(); }
  bool operator==(Code code) const { return code_ == code; }

  [[gnu::always_inline]] void move_to(Code next) {
    if (needs_care_) [[unlikely]]
      return move_with_care(next);
    move(next);
  }

  /// With `heap_too`, the byte after the switch turns the write barriers on.
  enum class Traps : std::uint8_t { none, system_calls, heap_too, writes_too };

  void set_traps(Traps traps) {
    RECANT_ASSERT(code_ == Code::process);
    traps_ = traps;
    switches_ = {traps != Traps::none, traps == Traps::heap_too};
    needs_care_ = traps == Traps::writes_too || reports_returns_;
  }
  /// Set before any actor asks for `writes_too`.
  static inline void (*trap_writes)(bool on) = nullptr;

  /// While this is on, each move to `Code::actor` calls `on_return`.
  void report_returns(bool on) {
    reports_returns_ = on;
    needs_care_ = on || traps_ == Traps::writes_too;
  }
  static inline void (*on_return)() noexcept = nullptr;

  void run_on(volatile std::uint8_t& trap_switch) { trap_switch_ = &trap_switch; }

 private:
  struct Switches {
    bool system_calls;
    bool barriers;
  };

  [[gnu::always_inline]] void move(Code next) {
    using Both [[gnu::may_alias]] = std::uint16_t;
    code_.move_to(next);
    *reinterpret_cast<volatile Both*>(trap_switch_) =
        next != Code::process ? std::bit_cast<std::uint16_t>(switches_) : 0;
  }

  [[gnu::noinline]] void move_with_care(Code next) {
    // `trap_writes` is process code, so it runs before actor code begins, and after it ends.
    const bool is_actors = next != Code::process;
    if (is_actors && traps_ == Traps::writes_too) trap_writes(true);
    move(next);
    if (!is_actors && traps_ == Traps::writes_too) trap_writes(false);
    if (next == Code::actor && reports_returns_) on_return();
  }

  volatile std::uint8_t* trap_switch_ = nullptr;
  Switches switches_{};
  Checked<Code> code_;
  Traps traps_ = Traps::none;
  bool reports_returns_ = false;
  bool needs_care_ = false;  ///< It traps writes, or reports returns.
};

}  // namespace recant::runtime

// The states of an actor, and the moves that each may make.
#pragma once

#include <cstdint>

#include "base/assert.hpp"

namespace recant::runtime {

/// Of a slot of the actor table.
enum class Life : std::uint8_t {
  vacant,
  alive,      ///< It has a tenant, which may have ended but is not final yet.
  cancelled,  ///< The run is over, and the tenant must stop.
};

constexpr bool is_legal(Life from, Life to) {
  return to == Life::alive       ? from == Life::vacant
         : to == Life::cancelled ? from == Life::alive
                                 : from != Life::vacant;
}

/// Whose code the fiber is running.
enum class Code : std::uint8_t {
  process,  ///< The runtime, `outside`, or the initialiser of a static. It allocates from the process.
  actor,
  selection,  ///< Actor code that must not suspend: a guard of `when`, or the copying in of a value.
};

/// Only the runtime begins and ends a selection.
constexpr bool is_legal(Code from, Code to) {
  return from == to || from == Code::process || to == Code::process;
}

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
  bool operator==(Enum value) const { return value_ == value; }

  void move_to(Enum next) {
    RECANT_ASSERT(is_legal(value_, next));
    value_ = next;
  }

 private:
  Enum value_{};
};

}  // namespace recant::runtime

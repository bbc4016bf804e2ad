#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace explorer {

struct Instruction {
  enum class Op : std::uint8_t {
    check,     ///< `check t`; with `!` it has a deadline, which may roll it back and skip to its end.
    commit,    ///< `commit t`
    rollback,  ///< `rollback t`: the state of `check t` comes back, but the script goes on from here.
    either,    ///< `either t`: `commit t` or `rollback t`.
    retry,     ///< `retry t`: `commit t`, or roll back and go on from `check t`, as the runtime does.
    send,      ///< `send q`; with `!`, an urgent message. Skipped if no `q` has been spawned.
    reply,     ///< `reply`: sends to the sender of the last message received.
    recv,      ///< `recv`; `recv q` takes only what `q` sent, and `recv !` only an urgent message.
    spawn,     ///< `spawn Q`
    isolate,   ///< `isolate t`: as `check t`, for an isolated transaction.
    answer,    ///< `answer`: sends to the sender of the last urgent message received.
    fail,      ///< `fail`: does nothing, or rolls back all that is open and ends the actor.
  };

  Op op = Op::check;
  std::optional<std::size_t> subject;  ///< The number of a checkpoint variable, or of a script.
  bool urgent = false;
  std::string text;

  [[nodiscard]] bool opens() const { return op == Op::check || op == Op::isolate; }
  [[nodiscard]] bool closes() const { return op >= Op::commit && op <= Op::retry; }
};

struct Script {
  std::string name;  ///< One that begins with a capital runs only when it is spawned.
  std::vector<Instruction> code;
  std::size_t variables = 0;

  [[nodiscard]] bool runs_from_start() const { return name.front() >= 'a'; }
};

/// A small program, such as "p: check t, send q, either t; q: recv".
struct Scenario {
  /// Throws std::invalid_argument if `source` is malformed.
  explicit Scenario(std::string_view source);

  std::string text;
  std::vector<Script> scripts;
  bool isolates = false;  ///< It has an isolated transaction.
};

}  // namespace explorer

#pragma once

#include <any>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <typeinfo>

#include "trace/trace.hpp"

namespace recant::trace {

enum class Kind : std::uint8_t {
  spawn,
  end,
  send,
  receive,
  conflict,
  print,
  change,
  socket,
  check,
  forced,
  save,
  commit,
  final,
  rollback,
  roll,
  notify,
  notified,
};

constexpr std::size_t kind_count = static_cast<std::size_t>(Kind::notified) + 1;

/// One call of the Observer. A field that the kind does not use keeps its default.
struct Event {
  Kind kind;
  Pid actor;
  Pid peer{};  ///< The child of a spawn, or the other end of a message or a notification.
  MessageId message{};
  const std::type_info* type = nullptr;
  CheckpointId checkpoint{};
  NotificationKind notification{};
  std::string_view text{};  ///< The child's name, the error of an end, or what was printed or stored.
  const std::any* reason = nullptr;
  int attempt = 0;
  bool delayed = false;
  bool isolated = false;  ///< Of a check.
  bool retry = false;     ///< Of a rollback.
  std::size_t bytes = 0;
  std::size_t history = 0;
  Site site{};
};

/// Takes the events of one run, one at a time. Its destructor marks the end of the run.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  virtual void take(const Event& event) = 0;
};

inline bool same(CheckpointId left, CheckpointId right) {
  return left.owner == right.owner && left.serial == right.serial;
}

}  // namespace recant::trace

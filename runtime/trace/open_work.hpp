#pragma once

#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

#include "trace/event.hpp"

namespace recant::trace {

struct Work {
  std::uint64_t sends = 0;
  std::uint64_t receives = 0;
  std::uint64_t spawns = 0;
  std::uint64_t lines = 0;  ///< Of output.

  /// Those that take an entry of a history.
  [[nodiscard]] std::uint64_t entries() const { return sends + receives + spawns; }
  [[nodiscard]] std::uint64_t steps() const { return entries() + lines; }

  /// What the event adds.
  static Work of(const Event& event);
  Work& operator+=(const Work& more);
  Work operator-(const Work& earlier) const;
};

/// Follows what each actor has done since each checkpoint that it holds. An actor that holds none costs no
/// memory.
class OpenWork {
 public:
  /// Returns the work that the event undoes.
  Work take(const Event& event);

  /// The checkpoints that the actor holds, with its sends, receives and spawns since the oldest.
  [[nodiscard]] std::uint64_t history_of(Pid actor) const;

 private:
  enum class Origin : std::uint8_t { own, receive, spawn };

  struct Mark {
    CheckpointId checkpoint;
    Work done;
    Origin origin;
  };

  struct Actor {
    Work done;
    std::deque<Mark> marks;                 ///< Oldest first.
    std::vector<CheckpointId> inheritance;  ///< What its parent held at the spawn.

    void hold(const Event& event);
    void release(CheckpointId checkpoint);
    Work roll(CheckpointId checkpoint);
  };

  std::unordered_map<Pid, Actor> actors_;
};

}  // namespace recant::trace

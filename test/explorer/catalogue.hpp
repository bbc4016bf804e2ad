#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "scenario.hpp"
#include "setup.hpp"
#include "state.hpp"

namespace explorer {

struct TooManyCheckpoints : std::length_error {
  using length_error::length_error;
};

/// Everything that exists in any run of one scenario. It only grows, so states refer to it freely.
class Catalogue {
 public:
  Catalogue(const Scenario& explored, const Setup& chosen);

  /// Those that run from the start, by script; nobody for the other scripts.
  [[nodiscard]] const std::vector<protocol::ActorId>& first_actors() const { return first_actors_; }
  /// The actor that the given spawn of `parent` creates.
  protocol::ActorId child(protocol::ActorId parent, std::size_t serial, std::size_t script);
  /// Throws `TooManyCheckpoints` if a `Set` has no bit left.
  protocol::Tag tag(protocol::CheckpointId id, protocol::Age age);

  /// Sets all cells to what one node knows, and reads them back.
  void show(News news);
  [[nodiscard]] News shown() const;

  [[nodiscard]] std::size_t script_number(protocol::ActorId actor) const { return births_[actor - 1].script; }
  [[nodiscard]] const Script& script(protocol::ActorId actor) const {
    return scenario.scripts[script_number(actor)];
  }
  /// What the actor would do next; null if it has ended.
  [[nodiscard]] const Instruction* next_instruction(const Actor& actor) const;
  [[nodiscard]] std::size_t node_of(protocol::ActorId actor) const;
  [[nodiscard]] std::string name(protocol::ActorId actor) const;
  /// Such as "{p.1 q.2}": p's first checkpoint and q's second.
  [[nodiscard]] std::string names(Set checkpoints) const;

  const Scenario& scenario;
  const Setup setup;
  Pool<Image> images;
  Pool<Output> outputs;
  Pool<Envelope> envelopes;
  Pool<Actor> actors;

 private:
  struct Birth {
    protocol::ActorId parent;
    std::size_t serial;
    std::size_t script;

    friend bool operator==(const Birth&, const Birth&) = default;
  };

  std::vector<Birth> births_;
  std::vector<protocol::ActorId> first_actors_;
  std::vector<std::shared_ptr<Cell>> cells_;
};

}  // namespace explorer

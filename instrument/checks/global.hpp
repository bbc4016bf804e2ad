// What the two rules about globals have in common.
#pragma once

#include "checks/effect.hpp"

namespace recant::instrument {

/// A change to a global, or to something that the caller of `run` shares with the first actor.
struct GlobalChange {
  const Change& change;
  /// Only bytes change, in a trivially copyable global or an atomic. It is not undone, but nothing breaks.
  bool is_plain;
  std::string name;  ///< Such as "the global 'total'".
  std::vector<Note> notes;
};

std::vector<GlobalChange> global_changes_in(Program& program, const clang::FunctionDecl& function);

/// The notes that follow a change into the user's functions that make it.
std::vector<Note> causes_of(const Unit& unit, const Change& change);

/// If the change is only presumed from the declaration of a function in another file, that function.
const clang::FunctionDecl* unseen_cause_of(const Change& change);

/// Whether the change is only presumed because a function pointer or a std::function gets a non-const
/// reference.
bool is_left_to_callback(const Change& change);

/// Whether `// recant-allow` stands on the line of the change, or of one of its causes.
bool is_allowed(const Unit& unit, const Change& change);

}  // namespace recant::instrument

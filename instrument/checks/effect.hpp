// What actor code must not do, since no rollback can undo it.
#pragma once

#include <string>
#include <vector>

#include "analysis/program.hpp"
#include "source/reporter.hpp"

namespace recant::instrument {

struct Effect {
  Severity severity;
  const clang::Stmt* site;  ///< Null for the destruction of a member.
  clang::SourceLocation where;
  std::string action;  ///< Follows "actor code", as in "takes a lock".
  std::string advice;  ///< Why that is a fault, and the remedy.
  std::vector<Note> notes = {};
};

using Effects = std::vector<Effect>;

/// Finds one kind of effect in the text of one function, whoever provides it and whoever calls it.
using EffectRule = Effects(Program& program, const clang::FunctionDecl& function);

EffectRule find_thread_starts;
EffectRule find_locks;
EffectRule find_global_changes;
EffectRule find_thread_local_uses;
EffectRule find_global_writes;
EffectRule find_hidden_state_uses;

/// Reports the effects of each function that an actor reaches, with those of the library code that it calls.
/// Where only the running program can tell whether an actor does, it leaves a run-time check instead.
void check_effects(Program& program);

}  // namespace recant::instrument

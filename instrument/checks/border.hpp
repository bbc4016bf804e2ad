// The values that leave an actor, and how diagnostics speak of their parts.
#pragma once

#include <string>
#include <vector>

#include "analysis/program.hpp"

namespace recant::instrument {

/// A value that the API copies out of an actor.
struct Crossing {
  Api api;
  const clang::FunctionDecl* function;
  const Call* call;
  const clang::Expr* value;
  clang::QualType type;  ///< As it travels, so arrays are pointers.
  const char* role;      ///< Such as "the message".
  /// The parameter of the spawned function that it initialises, if that is known. It may add `const`.
  clang::QualType parameter = {};
  /// It is what a handler of `serve` returns, which `serve` itself inspects.
  bool is_result = false;
};

/// Messages, answers, the functions and arguments of spawns, reasons and closures for `on_commit`; in source
/// order.
std::vector<Crossing> crossings_in(Program& program);

/// Such as "holds a pointer in 'lines[].product' of 'Order'".
std::string holding(const Unit& unit, clang::QualType whole, const SharedPart& part);

/// A note at the field or capture, if it is the user's.
std::vector<Note> declaration_of(const Unit& unit, const SharedPart& part);

}  // namespace recant::instrument

#pragma once

#include "analysis/call_search.hpp"

namespace recant::instrument {

/// Tells whether code may draw the actor into a checkpoint, by `receive` or `check`. A function of the user's
/// that this file cannot see may.
class Receiving {
 public:
  Receiving(const Unit& unit, CallGraph& graph);

  bool may_happen_in(const clang::Stmt* code) { return search_.first_in(code).has_value(); }

 private:
  CallSearch search_;
};

}  // namespace recant::instrument

#pragma once

#include "analysis/call_graph.hpp"
#include "analysis/changes.hpp"
#include "analysis/erased.hpp"
#include "analysis/origins.hpp"
#include "analysis/ownership.hpp"
#include "analysis/reach.hpp"

namespace recant::instrument {

/// All that the checks know of one translation unit. Each analysis builds on those above it.
struct Program {
  Program(const Unit& parsed, CallGraph& calls) : unit(parsed), graph(calls) {}

  const Unit& unit;
  CallGraph& graph;
  Reach reach{graph};
  Origins origins;
  ErasedValues erased{graph, origins};
  Changes changes{graph, origins};
  Ownership ownership{graph, reach, origins, changes};
};

}  // namespace recant::instrument

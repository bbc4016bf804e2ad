#pragma once

#include "analysis/call_graph.hpp"
#include "analysis/changes.hpp"
#include "analysis/erased.hpp"
#include "analysis/origins.hpp"
#include "analysis/ownership.hpp"
#include "analysis/reach.hpp"
#include "analysis/threading.hpp"

namespace recant::instrument {

/// All that the checks know of one translation unit. Each analysis builds on those above it.
struct Program {
  Program(const Unit& parsed, CallGraph& calls) : unit(parsed), graph(calls) {}

  const Unit& unit;
  CallGraph& graph;
  CallSearch locks = search_for_locks(graph);
  CallSearch thread_starts = search_for_thread_starts(graph);
  Reach reach{graph};
  Origins origins;
  ErasedValues erased{graph, origins};
  Changes changes{graph, origins};
  Ownership ownership{graph, reach, origins, changes};
};

}  // namespace recant::instrument

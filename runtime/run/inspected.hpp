#pragma once

#include <mutex>

namespace recant::runtime {

class Node;

/// The run in progress, for a debugger or a thread that looks at it from outside.
struct InspectedRun {
  std::mutex mutex;  ///< The node lives while this is held.
  Node* node = nullptr;

  void set(Node* next) {
    const std::scoped_lock lock(mutex);
    node = next;
  }
};

extern constinit InspectedRun inspected_run;

}  // namespace recant::runtime

#pragma once

#include <recant/pid.hpp>

namespace recant::runtime {

class Node;

/// Ends a run whose workers have returned: reports its faults, stops the actors that are left, and returns
/// its status. `first` is null if the first actor is on another node.
int shut_down(Node& node, Pid first);

}  // namespace recant::runtime

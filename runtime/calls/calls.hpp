// The calls that programs make, behind the templates in <recant/detail/>: `send`, `spawn`, `receive`,
// `sleep_for` and `watch`, the monitor hook, and the run-time checks that the rewriter emits.
//
// Each checks its caller, leaves actor code, and does its work through `Actor` and `Node`. A mistake fails
// the calling actor, with file and line. Process code may send and spawn: that carries no tags, and is never
// undone.
#pragma once

#include <recant/detail/runtime.hpp>

#include "actor/ending.hpp"
#include "actor/node.hpp"
#include "actor/running.hpp"

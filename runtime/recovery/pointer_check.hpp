// RECANT_CHECK_POINTERS: finds process data that points into an actor's heap, which a rollback is about to change
// under it. Like a conservative collector it starts from the program's globals, and follows pointers through
// the blocks that process code has allocated.
#pragma once

#include <cstddef>

#include "image/heap.hpp"

namespace recant::runtime {

struct Actor;

/// Reports each global that leads into `heap`, once, and counts it as a failure of the run.
void report_pointers_into(const Actor& actor, const image::Heap& heap);

}  // namespace recant::runtime

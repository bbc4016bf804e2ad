#pragma once

namespace recant::runtime {

/// How many threads this process can run at once.
unsigned usable_cores();

}  // namespace recant::runtime

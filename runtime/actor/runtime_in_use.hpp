#pragma once

namespace recant::runtime {

/// A plugin carries a copy of the runtime, but uses its host's. So in a plugin this answers for the host,
/// where the inline `is_instrumented` would answer for the copy.
bool runtime_in_use_is_instrumented();

}  // namespace recant::runtime

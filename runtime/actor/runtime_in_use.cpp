#include "actor/runtime_in_use.hpp"

#include "actor/recovery.hpp"

namespace recant::runtime {

bool runtime_in_use_is_instrumented() { return is_instrumented(); }

}  // namespace recant::runtime

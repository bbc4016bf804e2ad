// An instrumented plugin cannot work in a plain program, whose actors have neither heaps nor histories.
#include "actor/runtime_in_use.hpp"
#include "base/base.hpp"

namespace recant::interpose {

/// It has external linkage because the link draws in an object by its symbols.
[[gnu::constructor]] void refuse_plain_host() {
  if (runtime::runtime_in_use_is_instrumented()) return;
  runtime::exit_at_once(
      "a plain program has loaded an instrumented library. Build the program with recant_instrument(), or "
      "with recant-c++ and without --plain");
}

}  // namespace recant::interpose

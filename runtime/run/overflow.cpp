#include "run/overflow.hpp"

#include <array>
#include <cstdio>

#include "actor/actor.hpp"
#include "base/address.hpp"
#include "base/signals.hpp"

namespace recant::runtime {

bool report_overflow(siginfo_t& fault, ucontext_t& /*context*/) {
  const Actor* const actor = running_actor();
  if (actor == nullptr || was_sent(fault) || !actor->fiber.stack().guard_page_contains(fault.si_addr))
    return false;
  const ProcessCode process;
  // An overflow may strike inside the allocator, so this does not allocate.
  const Address place = Address::of(actor->pid);
  const bool named = actor->name != nullptr;
  std::array<char, 512> text{};
  std::snprintf(
      text.data(), text.size(),
      "actor %s%s%s<%u.%u> overflowed its stack of %zu bytes; set RECANT_STACK to more, or keep large "
      "values on the heap",
      named ? "'" : "", named ? actor->name : "", named ? "' " : "", place.slot, place.generation,
      actor->fiber.stack().nominal_size());
  exit_at_once(text.data());
}

}  // namespace recant::runtime

#include "actor/describe.hpp"

#include <array>
#include <cstdio>

#include "actor/node.hpp"
#include "base/signals.hpp"

namespace recant::runtime {

std::string describe(const Actor& actor) {
  const std::string pid = detail::spell(actor.pid);
  if (actor.name != nullptr) return std::string("actor '") + actor.name + "' " + pid;
  return "actor " + pid + (actor.spawned_at.file != nullptr ? " (started" + at(actor.spawned_at) + ")" : "");
}

std::string describe_wait(const Actor& actor) {
  const Wait& wait = actor.state.wait;
  if (wait.kind == Wait::Kind::finality) return "waits in settle()" + at(wait.site);
  if (wait.kind == Wait::Kind::sleep) return "sleeps for ever" + at(wait.site);
  if (wait.kind != Wait::Kind::mail) return "has ended";
  if (wait.asked) return "waits for the answer of actor " + detail::spell(wait.asked) + at(wait.site);
  std::string types;
  for (const detail::Pattern& pattern : wait.patterns) {
    if (pattern.type == nullptr) continue;
    types += (types.empty() ? " for " : " or ") + type_name(*pattern.type->info);
    if (pattern.guard != nullptr) types += " (guarded)";
  }
  return "waits in receive" + types + at(wait.site);
}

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

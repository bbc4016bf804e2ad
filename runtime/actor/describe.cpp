#include "actor/describe.hpp"

#include "actor/node.hpp"

namespace recant::runtime {

std::string describe(const Actor& actor) {
  const std::string pid = detail::spell(actor.pid);
  if (actor.name != nullptr) return std::string("actor '") + actor.name + "' " + pid;
  return "actor " + pid + (actor.spawned_at.file != nullptr ? " (started" + at(actor.spawned_at) + ")" : "");
}

std::string describe_wait(const Actor& actor) {
  const Wait& wait = actor.state.wait;
  if (wait.what != nullptr) return std::string("waits ") + wait.what + at(wait.site);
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

}  // namespace recant::runtime

// `send_after` and `send_every`. Each timer is an actor, and to cancel it is to stop it.
#include <algorithm>

#include "service/service.hpp"

namespace recant::runtime {
namespace {

Instant later(Instant time, detail::Duration duration) {
  return duration < never - time ? time + duration : never;
}

/// Null in process code, whose timers belong to nobody.
Actor* owner() {
  Actor* const actor = running_actor();
  return actor != nullptr && actor->in_actor_code() ? actor : nullptr;
}

}  // namespace

void cancel_timers(Actor& actor) {
  auto& timers = actor.state.service->timers;
  for (const auto& [timer, end] : timers) send_stop(&actor, *actor.node, timer, {});
  const ActorCode own_memory(actor, Code::selection);
  timers.clear();
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

Schedule make_schedule(Site site, Pid to, Duration delay, bool repeats) {
  const char* const call = repeats ? "send_every" : "send_after";
  require_rewritten(site, call);
  Node* const node = current_node();
  if (node == nullptr) fail(site, std::string(call) + " was called outside run()");
  if (!to) fail(site, std::string(call) + " was given a null Pid");
  if (repeats && delay == Duration::zero()) fail(site, "send_every needs a period above zero");
  return {site, to, later(node->scheduler().now(), delay), repeats ? delay : forever};
}

void own_timer(Pid timer, const Schedule& schedule) {
  Actor* const actor = owner();
  if (actor == nullptr) return;
  ServiceState& state = service_state(*actor);
  state.timers.emplace(timer, schedule.period == forever ? schedule.due : never);
  if (state.timers.size() < state.prune_timers_at) return;
  const Instant now = actor->node->scheduler().now();
  std::erase_if(state.timers, [&](const auto& entry) { return entry.second < now; });
  state.prune_timers_at = std::max(2 * state.timers.size(), ServiceState::fewest_timers_to_prune);
}

void cancel_timer(Site site, Pid timer) {
  if (current_node() == nullptr) return;  // It has ended with its run.
  detail::stop(site, timer);
  Actor* const actor = owner();
  if (actor != nullptr && actor->state.service != nullptr) actor->state.service->timers.erase(timer);
}

void await_turn(Schedule& schedule) {
  Actor& actor = *running_actor();
  const ProcessCode process(&actor);
  // An isolated transaction that has a sleeping actor never counts as stalled, so this waits for mail.
  actor.state.wait.patterns = {};
  do {
    actor.mailbox.mark_seen();
  } while (block_unless_stopped(actor, Wait::Kind::mail, schedule.site, schedule.due));
  runtime::cancel_timer(actor);
  if (schedule.period == forever) return;
  // The turns that it has missed are left out, and the later ones keep their times.
  const Duration lateness = actor.node->scheduler().now() - schedule.due;
  schedule.due = later(schedule.due + lateness / schedule.period * schedule.period, schedule.period);
}

}  // namespace recant::detail

#include "run/run.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "actor/running.hpp"
#include "scheduler/intake.hpp"

namespace recant::runtime {
namespace {

using Actors = std::vector<Actor*>;
constexpr std::size_t most_lines = 20;

bool on_any_node(Node& node, bool holds) {
  return node.transport() != nullptr ? node.transport()->largest(holds ? 1 : 0) != 0 : holds;
}

void report_some(Node& node, std::vector<std::string> lines) {
  if (node.transport() != nullptr) lines = node.transport()->collect(std::move(lines));
  for (std::size_t index = 0; index < std::min(lines.size(), most_lines); ++index) report(lines[index]);
  if (lines.size() > most_lines) report("  ... and " + std::to_string(lines.size() - most_lines) + " more");
}

/// The checkpoint of another actor that keeps this one from being final; an open one if there is any.
std::string describe_dependency(Node& node, const Actor& actor) {
  std::string open;
  std::string any;
  if (actor.is_final()) return any;
  actor.recovery_if_any->for_each_forced([&](protocol::CheckpointId id) {
    const Pid pid = Pid::from_bits(id.owner);
    if (any.empty()) any = "a checkpoint of actor " + detail::spell(pid);
    if (!open.empty() || !node.is_local(pid)) return;
    const Actor& owner = node.actors()[pid];
    const auto site = !owner.is_final() ? owner.recovery_if_any->open_checkpoint(id.serial) : std::nullopt;
    if (site) open = "the checkpoint that " + describe(owner) + " took" + at(*site);
  });
  return open.empty() ? any : open;
}

/// Empty unless another actor's isolated transaction holds this one.
std::string describe_holder(Node& node, const Actor& actor) {
  const auto id = !actor.is_final() ? actor.recovery_if_any->holder() : std::nullopt;
  const Pid pid = Pid::from_bits(id ? id->owner : actor.pid.bits());
  if (pid == actor.pid) return "";
  const Actor* const owner = node.is_local(pid) ? &node.actors()[pid] : nullptr;
  const auto site = owner != nullptr && !owner->is_final()
                        ? owner->recovery_if_any->open_checkpoint(id->serial)
                        : std::nullopt;
  std::string text = site ? "the isolated Transaction that " + describe(*owner) + " began" + at(*site)
                          : "an isolated Transaction of actor " + detail::spell(pid);
  const std::size_t count = actor.recovery_if_any->kept_out();
  if (count > 0)
    text += ", and keeps " + std::to_string(count) + (count == 1 ? " message" : " messages") + " waiting";
  return text;
}

/// Says who waits for what, if the run has come to rest with work undone. Returns true if so.
bool report_standstill(Node& node, const Actors& actors, Pid first) {
  const auto depends = [&](const Actor* actor) { return !describe_dependency(node, *actor).empty(); };
  const auto is_stuck_first = [&](const Actor* actor) { return actor->pid == first && !actor->has_ended(); };
  const bool unfinished = on_any_node(node, std::ranges::any_of(actors, is_stuck_first));
  const bool dependent = on_any_node(node, std::ranges::any_of(actors, depends));
  const bool holding = on_any_node(node, node.outbox().has_pending());
  if (!unfinished && !dependent && !holding) return false;

  if (node.index() == 0) {
    if (unfinished) report("deadlock: no actor can move, and the first actor has not finished");
    if (dependent) report("no actor can move, and some depend on a checkpoint that is still open");
    if (holding && node.outbox().store() != nullptr) {
      report("a durable change or held output is dropped: it depends on a checkpoint that is still open");
    } else if (holding) {
      report("held output or an on_commit is dropped: it depends on a checkpoint that is still open");
    }
  }

  Actors ordered = actors;  // The lines that are shown should be those that explain most.
  const auto rank = [&](const Actor* actor) {
    const bool has_open = !actor->is_final() && actor->recovery_if_any->open_checkpoint();
    return is_stuck_first(actor) ? 0 : actor->state.wait.kind == Wait::Kind::finality ? 1 : has_open ? 2 : 3;
  };
  std::ranges::stable_sort(ordered, {}, rank);
  std::vector<std::string> lines;
  for (const Actor* const actor : ordered) {
    std::string& line = lines.emplace_back("  " + describe(*actor) + " " + describe_wait(*actor));
    const auto open = !actor->is_final() ? actor->recovery_if_any->open_checkpoint() : std::nullopt;
    if (open) line += "; its checkpoint" + at(*open) + " is open";
    if (const std::string holder = describe_holder(node, *actor); !holder.empty()) {
      line += "; it is held by " + holder;
    } else if (const std::string cause = describe_dependency(node, *actor); !cause.empty()) {
      line += "; it depends on " + cause;
    }
  }
  report_some(node, std::move(lines));
  return true;
}

void stop_actor(Actor& actor, const Runner& runner) {
  actor.life.move_to(Life::cancelled);
  while (actor.fiber.stack() && !actor.has_ended() && actor.state.wait.kind != Wait::Kind::preempted &&
         actor.state.wait.kind != Wait::Kind::dropped) {
    set_attention(true);
    runner.resume(actor);
  }
  if (actor.state.release_names != nullptr) actor.state.release_names(actor);  // It was dropped.
  if (!actor.is_final()) actor.recovery().abandon(true);
  retire(actor);
}

}  // namespace

int shut_down(Node& node, Pid first) {
  const Runner runner;
  node.packed_stacks().unpack_all();
  node.outbox().flush();
  node.outbox().release();
  node.close();
  Actors actors = node.actors().slots();
  for (Actor* const slot : actors) slot->inbox.drain([](Owned<Envelope> /*dropped*/) {});
  std::erase_if(actors, [](const Actor* slot) { return slot->is_vacant(); });

  const bool quit = on_any_node(node, node.quit_status().has_value());
  const bool standstill = !quit && report_standstill(node, actors, first);
  for (Actor* const actor : actors) {
    if (actor->recovery_if_any) actor->recovery().abandon(!quit && !standstill);
  }
  for (Actor* const actor : actors) stop_actor(*actor, runner);
  const bool is_stored = node.outbox().flush();
  node.outbox().release();

  report_some(node, node.failures().unreported());
  const int status = node.quit_status().value_or(standstill || node.failures().has_unwatched() ? 1 : 0);
  return !is_stored || (status == 0 && node.failures().has_any_of_process()) ? 1 : status;
}

}  // namespace recant::runtime

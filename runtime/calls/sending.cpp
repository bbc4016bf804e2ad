// `send`, `spawn` and `watch`.
#include "actor/posting.hpp"
#include "actor/watchers.hpp"
#include "calls/calls.hpp"

namespace recant::runtime {
namespace {

Node& node_for(const Actor* actor, Site site, const char* call) {
  require_rewritten(site, call);
  Node* const node = actor != nullptr ? actor->node : current_node();
  if (node == nullptr) fail(site, std::string(call) + " was called outside run()");
  return *node;
}

/// Runs `work` as process code, and fails the actor if the transport refuses it.
template <class Work>
auto unless_refused(Actor* actor, Site site, Work work) {
  try {
    const ProcessCode process(actor);
    return work(process.caller());
  } catch (const CannotCross& refusal) {
    fail(site, refusal.what());
  }
}

/// A plain program has no hook to do that. Its messages would pile up beyond the cache.
[[gnu::noinline]] void let_receivers_catch_up(Actor& actor) {
  if (actor.code != Code::actor || actor.must_stop()) return;
  const ProcessCode process(&actor);
  actor.keeps_thread = true;
  suspend(actor, Suspension::yields);
  actor.keeps_thread = false;
}

}  // namespace

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

[[gnu::flatten]] void send(Site site, Pid to, const Outgoing& message) {
  Actor* const actor = running_actor();
  Node& node = node_for(actor, site, "send");
  if (!to) fail(site, "send was given a null Pid");
  unless_refused(actor, site,
                 [&](Actor* sender) { dispatch(node, sender, to, make_message(message), site); });
  if (site.file == nullptr && actor != nullptr && actor->sends_in_step >= Actor::burst) [[unlikely]]
    let_receivers_catch_up(*actor);
}

Pid spawn(Site site, int wanted, const Job& job) {
  Actor* const actor = running_actor();
  Node& node = node_for(actor, site, "spawn");
  return unless_refused(actor, site, [&](Actor* parent) {
    const int where = node.transport() != nullptr ? node.transport()->place(job, wanted) : 0;
    return start_actor(node, parent, where, job, site);
  });
}

void watch(Site site, Pid target) {
  Actor& actor = calling_actor(site, "watch");
  if (!target) fail(site, "watch was given a null Pid");
  const ProcessCode process(&actor);
  add_watch(actor, target);
}

Pid self() {
  const Actor* const actor = running_actor();
  if (actor == nullptr) fail({}, "self was called outside an actor");
  return actor->pid;
}

int existing_node(int node) {
  if (node < 0 || node >= nodes()) {
    fail({},
         "spawn_on was given node " + std::to_string(node) + ", but nodes() is " + std::to_string(nodes()));
  }
  return node;
}

}  // namespace recant::detail

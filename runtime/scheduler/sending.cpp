// `send` and `spawn`. Process code may call them too: then they carry no tags, and are never undone.
#include "scheduler/sending.hpp"

#include <stdexcept>

#include "scheduler/ending.hpp"
#include "scheduler/node.hpp"
#include "scheduler/observed.hpp"
#include "scheduler/running.hpp"
#include "scheduler/spares.hpp"

namespace recant::runtime {
namespace {

void stamp(Node& node, Actor* sender, Pid to, Message& message) {
  message.to = to;
  if (sender == nullptr) {
    message.serial = node.next_process_serial();
    return;
  }
  message.from = sender->pid;
  message.serial = ++sender->serial;
  if (sender->history.recording && !node.is_closing()) message.tags = sender->recovery().record_send(to);
  if (++sender->sends_in_step == Actor::burst) set_attention(true);
}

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

}  // namespace

void dispatch(Node& node, Actor* sender, Pid to, Owned<Message> message, Site site) {
  stamp(node, sender, to, *message);
  if (trace::Observer* const observer = node.observer()) [[unlikely]] {
    observer->sent({message->from, message->serial}, to, *message->type->info, site);
  }
  node.post(std::move(message));
}

Pid start_actor(Node& node, Actor* parent, int where, const detail::Job& job, Site site) {
  Owned<Start> start = make_start(job, site);
  const Pid child = Spares::acquire_address(node, where);
  stamp(node, parent, child, *start);
  if (trace::Observer* const observer = node.observer()) [[unlikely]] {
    observer->spawned(start->from, child, job.name != nullptr ? job.name : "", site);
  }
  node.post(std::move(start));
  return child;
}

void notify(Node& node, Pid from, Pid to, protocol::Notification notification) {
  if (trace::Observer* const observer = node.observer()) [[unlikely]] {
    observer->notified(from, to, observed(notification.kind), observed(notification.tag));
  }
  node.post(make_notification(from, to, std::move(notification)));
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

[[gnu::flatten]] void send(Site site, Pid to, const Outgoing& message) {
  Actor* const actor = running_actor();
  Node& node = node_for(actor, site, "send");
  if (!to) fail(site, "send was given a null Pid");
  unless_refused(actor, site,
                 [&](Actor* sender) { dispatch(node, sender, to, make_message(message), site); });
}

Pid spawn(Site site, int wanted, const Job& job) {
  Actor* const actor = running_actor();
  Node& node = node_for(actor, site, "spawn");
  return unless_refused(actor, site, [&](Actor* parent) {
    const int where = node.transport() != nullptr ? node.transport()->place(job, wanted) : 0;
    return start_actor(node, parent, where, job, site);
  });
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

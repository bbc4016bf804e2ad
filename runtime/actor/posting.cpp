#include "actor/posting.hpp"

#include "actor/node.hpp"
#include "actor/running.hpp"
#include "actor/spares.hpp"
#include "trace/observed.hpp"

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
  if (!sender->is_final() && !node.is_closing()) message.tags = sender->recovery().record_send(to);
  if (++sender->sends_in_step == Actor::burst) set_attention(true);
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
  if (parent != nullptr) start->formats = parent->formats();
  const Pid child = Spares::acquire_address(node, where);
  stamp(node, parent, child, *start);
  if (trace::Observer* const observer = node.observer()) [[unlikely]] {
    observer->spawned(start->from, child, job.name != nullptr ? job.name : "", site);
  }
  node.post(std::move(start));
  return child;
}

void answer_claim(Node& node, const Envelope& claim) {
  node.post(make_control(Envelope::Kind::claimed, claim.to, claim.from, claim.serial));
}

void notify(Node& node, Pid from, Pid to, protocol::Notification notification) {
  if (trace::Observer* const observer = node.observer()) [[unlikely]] {
    observer->notified(from, to, observed(notification.kind), observed(notification.tag));
  }
  node.post(make_notification(from, to, std::move(notification)));
}

}  // namespace recant::runtime

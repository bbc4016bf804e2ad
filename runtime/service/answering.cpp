// The asked actor's side of a request.
#include <algorithm>
#include <map>
#include <stdexcept>
#include <vector>

#include "actor/describe.hpp"
#include "actor/posting.hpp"
#include "service/lanes.hpp"
#include "service/messages.hpp"
#include "service/service.hpp"

namespace recant::runtime {
namespace {

using detail::Ticket;

bool is_request(const detail::Type& type) { return type.role == detail::Role::request; }

std::uint64_t slot_of(Pid pid) {
  const Address address = Address::of(pid);
  return Address{address.node, address.slot, 0}.pid().bits();
}

/// `sender` is null if the actor is gone.
void send_ended(Node& node, Actor* sender, Pid asker, EndedAnswer answer) {
  dispatch(node, sender, asker, message_of(std::move(answer)), {});
}

EndedAnswer ended_for(const Ticket& ticket, Pid who, std::string error) {
  return {{ticket.id}, ticket.id, who, std::move(error), {}};
}

/// Calls `visit` with each request in the mailbox that the present search has not seen.
template <class Visit>
void for_each_unseen_request(Actor& actor, Visit visit) {
  actor.mailbox.for_each_lane([&](protocol::Mailbox::Lane& lane) {
    for (; lane.refused < lane.arrivals.size() && is_request(*lane.type); ++lane.refused) {
      const auto& message = static_cast<const Message&>(*lane.arrivals[lane.refused].message);
      if (!is_claim(message)) visit(ticket_of(message));
    }
  });
}

/// Called as actor code.
void refuse_request(Actor& actor, Site site, const Message& request) {
  const Ticket ticket = ticket_of(request);
  try {
    throw std::logic_error(describe(actor) + " has no handler for a request of type " +
                           name_of_content(*request.type) + " in its serve" + at(site));
  } catch (const std::logic_error&) {
    detail::send_exception(site, ticket);
  }
}

}  // namespace

void tell_askers_of_end(Actor& actor) {
  const Ticket owed = std::exchange(actor.state.owed, {});
  // One that was only sent the request on may have sent it further.
  if (owed.asked == actor.pid || (owed.asker && !actor.error.empty()))
    send_ended(*actor.node, &actor, owed.asker, ended_for(owed, actor.pid, actor.error));
  if (actor.state.service == nullptr || actor.state.service->askers.empty()) return;

  std::map<Pid, std::vector<std::uint64_t>> waiting;
  actor.mailbox.forget_refusals();
  for_each_unseen_request(actor, [&](const Ticket& ticket) { waiting[ticket.asker].push_back(ticket.id); });
  for (const auto& [slot, latest] : actor.state.service->askers) {
    std::vector<std::uint64_t>& spared = waiting[latest.asker];
    std::ranges::sort(spared);
    send_ended(*actor.node, &actor, latest.asker,
               {{latest.id}, 0, actor.pid, actor.error, std::move(spared)});
  }
  const ActorCode own_memory(actor, Code::selection);
  actor.state.service->askers.clear();
}

/// The requests stay in the mailbox: a rollback that revives the actor undoes these answers.
void answer_for_ended(Actor& actor) {
  for_each_unseen_request(actor, [&](const Ticket& ticket) {
    send_ended(*actor.node, &actor, ticket.asker, ended_for(ticket, actor.pid, actor.error));
  });
}

void answer_for_gone(Node& node, const Message& request) {
  const Ticket& ticket = ticket_of(request);
  send_ended(node, nullptr, ticket.asker,
             ended_for(ticket, request.to, node.failures().error_of(request.to)));
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

void owe_answer(const Ticket& ticket) {
  Actor& actor = *running_actor();
  const Ticket earlier = std::exchange(actor.state.owed, ticket);
  if (earlier.asked != actor.pid) return;
  Ticket& latest = service_state(actor).askers[slot_of(earlier.asker)];
  if (std::pair(latest.asker, latest.id) < std::pair(earlier.asker, earlier.id)) latest = earlier;
}

Taken take_as_server(Site site, const Pattern* patterns, std::size_t count, Duration timeout) {
  Actor& actor = calling_actor(site, "serve");
  ProcessCode process(&actor);
  const Patterns named(patterns, count);
  const auto is_unknown = [&](const Type& type) {
    return is_request(type) && std::ranges::find(named, &type, &Pattern::type) == named.end();
  };
  const auto choose = [&] {
    std::optional<Selected> selected = select(actor, named);
    if (selected && actor.mailbox.size() == 1) return selected;
    const auto unknown = select_among(actor, is_unknown, [](const Message& /*request*/) { return true; });
    return unknown ? Selected{unknown->place, count} : selected;
  };
  for (;;) {
    actor.state.wait.patterns = named;
    const Received received = await_message(actor, site, timeout, choose);
    if (received.pattern != count) [[likely]]
      return hand_over(process, received);
    const ActorCode own_memory(actor);
    refuse_request(actor, site, *received.message);
  }
}

void send_answer(Site site, const Ticket& ticket, const Outgoing& answer) {
  if (!ticket.asker) fail(site, "this Request was not made by ask, so it cannot be answered");
  send(site, ticket.asker, answer);
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->state.owed.id == ticket.id && actor->state.owed.asker == ticket.asker)
    actor->state.owed = {};
}

void send_exception(Site site, const Ticket& ticket) {
  if (is_handling_stop()) throw;
  std::unique_ptr<HeldException> held = is_instrumented() ? recant_recovery.hold_exception() : nullptr;
  auto make = [&] {
    return ExceptionAnswer{
        {ticket.id}, std::move(held), is_instrumented() ? nullptr : std::current_exception()};
  };
  send_answer(site, ticket, outgoing<ExceptionAnswer>(make));
}

}  // namespace recant::detail

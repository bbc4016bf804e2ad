// The asker's side of a request.
#include <recant/service/requests.hpp>
#include <vector>

#include "actor/posting.hpp"
#include "service/lanes.hpp"
#include "service/messages.hpp"
#include "service/service.hpp"

namespace recant::runtime {
namespace {

using detail::Ticket;
using detail::type_of;

bool is_answer(const detail::Type& type) { return type.role == detail::Role::answer; }

const EndedAnswer* as_ended(const Message& answer) {
  return answer.type == &type_of<EndedAnswer>() ? static_cast<const EndedAnswer*>(answer.value) : nullptr;
}

std::uint64_t id_of(const Message& answer) { return static_cast<const detail::AnswerTo*>(answer.value)->id; }

bool answers(const Message& answer, const Ticket& ticket) {
  if (id_of(answer) < ticket.id) return false;
  const EndedAnswer* const ended = as_ended(answer);
  return ended != nullptr ? ended->answers(ticket.asked, ticket.id) : id_of(answer) == ticket.id;
}

/// Calls `visit` with the id of each `ask_later` that `ended` answers.
template <class Visit>
void for_each_answered(const Actor& actor, const EndedAnswer& ended, Visit visit) {
  if (actor.state.service == nullptr) return;
  const auto& asks = actor.state.service->asks;
  for (auto ask = asks.lower_bound({ended.who, ended.first}); ask != asks.end(); ++ask) {
    if (*ask > std::pair(ended.who, ended.id)) break;
    if (ended.answers(ask->first, ask->second)) visit(ask->second);
  }
}

/// Answers that left the mailbox unreceived. A rollback may lead back to where they were waited for.
class DroppedAnswers final : public UndoRecord {
 public:
  DroppedAnswers(Actor& actor, std::vector<protocol::Arrival> dropped)
      : actor_(actor), dropped_(std::move(dropped)) {}

  void confirm() override {
    for (const protocol::Arrival& arrival : dropped_) dispose(arrival);
  }

  void undo() override {
    std::erase_if(dropped_, [](const protocol::Arrival& arrival) {
      const bool is_doomed = arrival.message->is_doomed();
      if (is_doomed) dispose(arrival);
      return is_doomed;
    });
    actor_.mailbox.put_back(dropped_);
  }

 private:
  static void dispose(const protocol::Arrival& arrival) { Dispose()(static_cast<Message*>(arrival.message)); }

  Actor& actor_;
  std::vector<protocol::Arrival> dropped_;
};

[[gnu::noinline]] void drop_unwanted_answers(Actor& actor, const Ticket& awaited) {
  std::set<std::uint64_t> wanted{awaited.id};
  if (actor.state.service != nullptr) {
    for (const auto& [asked, id] : actor.state.service->asks) wanted.insert(id);
  }
  const auto is_unwanted = [&](const protocol::Message& any) {
    const auto& message = static_cast<const Message&>(any);
    if (!is_answer(*message.type) || is_claim(message)) return false;
    bool is_wanted = wanted.contains(id_of(message)) || answers(message, awaited);
    if (const EndedAnswer* const ended = as_ended(message))
      for_each_answered(actor, *ended, [&](std::uint64_t /*id*/) { is_wanted = true; });
    return !is_wanted;
  };
  std::vector<protocol::Arrival> dropped;
  actor.mailbox.for_each_lane([&](const protocol::Mailbox::Lane& lane) {
    for (const protocol::Arrival& arrival : lane.arrivals) {
      if (is_unwanted(*arrival.message)) dropped.push_back(arrival);
    }
  });
  if (dropped.empty()) return;
  actor.mailbox.remove_if(is_unwanted, [](protocol::Message& /*kept_above*/) {});
  auto record = std::make_unique<DroppedAnswers>(actor, std::move(dropped));
  if (actor.is_final()) return record->confirm();
  actor.recovery().record(std::move(record));
}

/// An ask may have two answers that count, its own and `Ended`. So beyond three, a sweep pays for itself.
bool has_too_many_answers(Actor& actor) {
  const std::size_t most = 3 * (1 + (actor.state.service != nullptr ? actor.state.service->asks.size() : 0));
  if (actor.mailbox.size() <= most) return false;
  std::size_t count = 0;
  actor.mailbox.for_each_lane([&](const protocol::Mailbox::Lane& lane) {
    if (!lane.arrivals.empty() && is_answer(*lane.type)) count += lane.arrivals.size();
  });
  return count > most;
}

/// One `EndedAnswer` may stand for many asks, and is taken only once. So the others get one each.
void repeat_for_other_asks(Actor& actor, const EndedAnswer& ended, const Ticket& taken, Site site) {
  for_each_answered(actor, ended, [&](std::uint64_t id) {
    if (id == taken.id) return;
    dispatch(*actor.node, &actor, actor.pid, message_of(EndedAnswer{{id}, id, ended.who, ended.error, {}}),
             site);
  });
}

/// Called as actor code, so that the exception is in the actor's memory.
[[noreturn]] void throw_answer(const Message* answer, const Ticket& ticket, const detail::Type& expected,
                               Site site) {
  if (answer != nullptr && answer->type == &type_of<ExceptionAnswer>()) {
    const auto& exception = *static_cast<const ExceptionAnswer*>(answer->value);
    if (exception.held) exception.held->raise_copy();
    std::rethrow_exception(exception.shared);
  }
  const std::string asked = "actor " + detail::spell(ticket.asked);
  if (answer == nullptr) throw TimedOut(asked + " did not answer the ask" + at(site) + " in time");
  if (const EndedAnswer* const ended = as_ended(*answer)) {
    throw Ended(!ended->error.empty()
                    ? ended->error
                    : "actor " + detail::spell(ended->who) + " has ended without answering");
  }
  throw std::logic_error("the ask" + at(site) + " expects " + name_of_content(expected) + ", but " + asked +
                         " answered with " + name_of_content(*answer->type));
}

bool is_pending(const Actor& actor, const Ticket& ticket) {
  return ticket.asker == actor.pid && actor.state.service != nullptr &&
         actor.state.service->asks.contains({ticket.asked, ticket.id});
}

}  // namespace
}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

void send_request(Site site, Pid to, Ticket& ticket, const Outgoing& request, Waits waits) {
  Actor& actor = calling_actor(site, "ask");
  if (!to) fail(site, "ask was given a null Pid");
  if (to == actor.pid && waits == Waits::at_once)
    throw std::logic_error("the ask" + at(site) +
                           " is to the asker itself, which cannot answer while it waits");
  ticket = {actor.pid, to, ++actor.serial};
  send(site, to, request);
  if (waits == Waits::later) service_state(actor).asks.emplace(to, ticket.id);
}

void* await_answer(Site site, const Ticket& ticket, const Type& expected, Duration timeout, Waits waits) {
  Actor& actor = calling_actor(site, "get");
  if (waits == Waits::later && !is_pending(actor, ticket)) {
    throw std::logic_error("get" + at(site) +
                           " has no answer to wait for: only the actor that asked can get it, and only once");
  }
  ProcessCode process(&actor);
  if (has_too_many_answers(actor)) drop_unwanted_answers(actor, ticket);
  actor.state.wait.patterns = {};
  actor.state.wait.asked = ticket.asked;
  const Received received = await_message(actor, site, timeout, [&] {
    return select_among(actor, is_answer, [&](const Message& answer) { return answers(answer, ticket); });
  });
  actor.state.wait.asked = {};
  const Message* const answer = received.message;
  if (answer != nullptr && waits == Waits::later) {
    const ActorCode own_memory(actor, Code::selection);
    actor.state.service->asks.erase({ticket.asked, ticket.id});
  }
  if (answer != nullptr && answer->type == &expected) [[likely]]
    return hand_over(process, received).value;
  if (const EndedAnswer* const ended = answer != nullptr ? as_ended(*answer) : nullptr)
    repeat_for_other_asks(actor, *ended, ticket, site);
  const ActorCode own_memory(actor, Code::selection);
  throw_answer(answer, ticket, expected, site);
}

void abandon_ask(const Ticket& ticket) noexcept {
  Actor* const actor = running_actor();
  if (actor != nullptr && actor->in_actor_code() && is_pending(*actor, ticket))
    actor->state.service->asks.erase({ticket.asked, ticket.id});
}

}  // namespace recant::detail

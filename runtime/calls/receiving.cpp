// `receive` and `sleep_for`.
#include "calls/receiving.hpp"

#include "actor/posting.hpp"

namespace recant::runtime {
namespace {

using protocol::Mailbox;

bool guard_accepts(Actor& actor, const detail::Pattern& pattern, const Message& message) {
  if (is_claim(message)) return true;
  try {
    const ActorCode guard(actor, Code::selection);
    return pattern.guard(pattern.clause, message.value);
  } catch (...) {
    cancel_timer(actor);
    throw;
  }
}

/// The lane with the oldest message that a pattern names, and that has not been refused. Null if there is
/// none.
Mailbox::Lane* next_lane(Mailbox& mailbox, Patterns patterns) {
  const auto number = [](const Mailbox::Lane* lane) { return lane->arrivals[lane->refused].number; };
  Mailbox::Lane* oldest = nullptr;
  for (const detail::Pattern& pattern : patterns) {
    Mailbox::Lane* const lane = mailbox.lane_of(pattern.type);
    if (lane == nullptr || lane->refused == lane->arrivals.size()) continue;
    if (oldest == nullptr || number(lane) < number(oldest)) oldest = lane;
  }
  return oldest;
}

[[gnu::noinline]] std::nullptr_t finish_claim(Actor& actor, Message& claim) {
  answer_claim(*actor.node, claim);
  if (actor.is_final()) actor.in_hand.reset(&claim);
  actor.recovery_if_any->look_again();
  return nullptr;
}

}  // namespace

std::optional<Selected> select(Actor& actor, Patterns patterns) {
  while (Mailbox::Lane* const lane =
             actor.mailbox.size() > 0 ? next_lane(actor.mailbox, patterns) : nullptr) {
    const Mailbox::Place place{lane, lane->refused};
    for (std::size_t index = 0; index < patterns.size(); ++index) {
      const detail::Pattern& pattern = patterns[index];
      if (pattern.type != lane->type) continue;
      if (pattern.guard != nullptr && !guard_accepts(actor, pattern, static_cast<Message&>(place.message())))
        continue;
      if (!is_admitted(actor, place)) [[unlikely]]
        break;
      return Selected{place, index};
    }
    ++lane->refused;
  }
  return std::nullopt;
}

Message* take_selected(Actor& actor, Mailbox::Place place, Site site, bool must_run) {
  auto* message = static_cast<Message*>(&place.message());
  if (actor.is_final() && message->tags.empty()) [[likely]] {
    actor.mailbox.take(place);
  } else {
    // This is how an image finds the actor: waiting here, unless it must run, as to set a new timer.
    actor.state.wait.kind = must_run ? Wait::Kind::nothing : Wait::Kind::mail;
    actor.state.wait.site = site;
    message = actor.recovery().receive(place);
    actor.state.wait.kind = Wait::Kind::nothing;
    if (message == nullptr) return nullptr;
    if (is_claim(*message)) [[unlikely]]
      return finish_claim(actor, *message);
  }
  if (actor.is_final()) actor.in_hand.reset(message);
  if (trace::Observer* const observer = actor.node->observer()) [[unlikely]] {
    observer->received(actor.pid, {message->from, message->serial}, *message->type->info, site);
  }
  return message;
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

[[gnu::flatten]] Taken take(Site site, const Pattern* patterns, std::size_t count, Duration timeout) {
  Actor& actor = calling_actor(site, "receive");
  ProcessCode process(&actor);
  actor.state.wait.patterns = {patterns, count};
  return hand_over(process,
                   await_message(actor, site, timeout, [&] { return select(actor, {patterns, count}); }));
}

void finish_taking() noexcept {
  Actor& actor = *running_actor();
  ProcessCode process(&actor);
  process.return_to(Code::actor);
  actor.in_hand.reset();
}

void sleep(Site site, Duration duration) {
  Actor& actor = calling_actor(site, "sleep_for");
  if (actor.must_stop() && std::uncaught_exceptions() > 0) return;  // A destructor, at the end of the run.
  const ProcessCode process(&actor);
  const Instant deadline = deadline_after(actor, duration);
  while (block_unless_stopped(actor, Wait::Kind::sleep, site, deadline)) {
  }
  cancel_timer(actor);
}

}  // namespace recant::detail

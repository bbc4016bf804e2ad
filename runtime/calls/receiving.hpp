// The steps of a receive, which the waits of the service library share. All are called as process code.
#pragma once

#include <optional>
#include <span>

#include "actor/services.hpp"
#include "calls/calls.hpp"

namespace recant::runtime {

using protocol::Mailbox;
using Patterns = std::span<const detail::Pattern>;

struct Selected {
  Mailbox::Place place;
  std::size_t pattern;
};

inline bool is_claim(const Message& message) { return message.kind == Envelope::Kind::claim; }

/// False if an isolated transaction keeps that message out.
inline bool is_admitted(Actor& actor, Mailbox::Place place) {
  return !actor.history.may_be_held || actor.recovery_if_any->admits(place);
}

/// Makes the search of the mailbox start afresh.
inline void look_again(Actor& actor) {
  if (actor.mailbox.size() > 0) actor.mailbox.forget_refusals();
  if (actor.history.may_be_held) [[unlikely]]
    actor.recovery_if_any->look_again();
}

bool guard_accepts(Actor& actor, const detail::Pattern& pattern, const Message& message);
std::nullptr_t finish_claim(Actor& actor, Message& claim);

/// The lane with the oldest message that a pattern names, and that has not been refused. Null if there is
/// none.
inline Mailbox::Lane* next_lane(Mailbox& mailbox, Patterns patterns) {
  const auto number = [](const Mailbox::Lane* lane) { return lane->arrivals[lane->refused].number; };
  Mailbox::Lane* oldest = nullptr;
  for (const detail::Pattern& pattern : patterns) {
    Mailbox::Lane* const lane = mailbox.lane_of(pattern.type);
    if (lane == nullptr || lane->refused == lane->arrivals.size()) continue;
    if (oldest == nullptr || number(lane) < number(oldest)) oldest = lane;
  }
  return oldest;
}

/// Finds the oldest message that a pattern takes, and the first pattern that does.
[[gnu::always_inline]] inline std::optional<Selected> select(Actor& actor, Patterns patterns) {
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

/// Returns null if the receive must start over: after a claim, or when a rollback has led back to it. Then an
/// actor that `must_run` does so, and any other waits for mail.
[[gnu::always_inline]] inline Message* take_selected(Actor& actor, Mailbox::Place place, Site site,
                                                     bool must_run) {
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

struct Received {
  Message* message;  ///< Null after a time-out.
  std::size_t pattern;
};

/// Blocks until `choose` gives a `Selected`, and takes that message.
template <class Choose>
[[gnu::always_inline]] inline Received await_message(Actor& actor, Site site, detail::Duration timeout,
                                                     Choose choose) {
  actor.in_hand.reset();
  look_again(actor);
  Instant deadline = never;  // Set when the actor first has to wait.
  for (bool in_time = true;;) {
    if (actor.must_stop()) [[unlikely]]
      stop(actor);
    const std::optional<Selected> selected = choose();
    const bool starts_over =
        actor.life == Life::interrupted &&
        services->heed_stop(actor, site, selected ? selected->place.arrival().number : Services::whenever);
    if (selected || starts_over) {
      if (deadline != never) cancel_timer(actor);
      Message* const message =
          starts_over ? nullptr : take_selected(actor, selected->place, site, timeout != detail::forever);
      if (message != nullptr) return {message, selected->pattern};
      deadline = never;  // The receive starts over, with all its time.
      in_time = true;
    } else if (in_time) {
      actor.mailbox.mark_seen();
      if (deadline == never && timeout != detail::forever) deadline = deadline_after(actor, timeout);
      if (actor.history.may_be_held) [[unlikely]]
        actor.recovery_if_any->wait_for_holder(site);
      in_time = block(actor, Wait::Kind::mail, site, deadline);
    } else {
      cancel_timer(actor);
      return {nullptr, 0};
    }
  }
}

/// Gives the caller of `take` what it has received.
inline detail::Taken hand_over(ProcessCode& process, Received received) {
  if (received.message == nullptr) return {nullptr, 0};
  if (received.message->type->destroy != nullptr) process.return_to(Code::selection);
  return {received.message->value, received.pattern};
}

}  // namespace recant::runtime

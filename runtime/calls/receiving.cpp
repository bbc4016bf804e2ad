// `receive` and `sleep_for`.
#include <optional>
#include <span>

#include "calls/calls.hpp"

namespace recant::runtime {
namespace {

using Patterns = std::span<const detail::Pattern>;

bool guard_accepts(Actor& actor, const detail::Pattern& pattern, const Message& message) {
  try {
    const ActorCode guard(actor, Code::selection);
    return pattern.guard(pattern.clause, message.value);
  } catch (...) {
    cancel_timer(actor);
    throw;
  }
}

/// Moves `actor.rejected` up to the oldest message that a pattern takes, and returns which pattern.
std::optional<std::size_t> select(Actor& actor, Patterns patterns) {
  for (; actor.rejected < actor.mailbox.size(); ++actor.rejected) {
    const auto& message = static_cast<const Message&>(actor.mailbox[actor.rejected]);
    for (std::size_t index = 0; index < patterns.size(); ++index) {
      const detail::Pattern& pattern = patterns[index];
      if (pattern.type != message.type) continue;
      if (pattern.guard == nullptr || guard_accepts(actor, pattern, message)) return index;
    }
  }
  return std::nullopt;
}

/// Returns null if a rollback has brought the actor back to this receive.
Message* take_selected(Actor& actor, Site site, bool has_timeout) {
  auto* message = static_cast<Message*>(&actor.mailbox[actor.rejected]);
  if (actor.is_final() && message->tags.empty()) [[likely]] {
    actor.mailbox.take(actor.rejected);
  } else {
    // This is how an image finds the actor: waiting here. With a time-out it must run, to set a new timer.
    actor.state.wait.kind = has_timeout ? Wait::Kind::nothing : Wait::Kind::mail;
    actor.state.wait.site = site;
    message = actor.recovery().receive(actor.rejected);
    actor.state.wait.kind = Wait::Kind::nothing;
    if (message == nullptr) return nullptr;
  }
  if (actor.is_final()) actor.in_hand.reset(message);
  if (trace::Observer* const observer = actor.node->observer()) [[unlikely]] {
    observer->received(actor.pid, {message->from, message->serial}, *message->type->info, site);
  }
  return message;
}

}  // namespace
}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

Taken take(Site site, const Pattern* patterns, std::size_t count, Duration timeout) {
  Actor& actor = calling_actor(site, "receive");
  ProcessCode process(&actor);
  actor.state.wait.patterns = {patterns, count};
  actor.in_hand.reset();
  actor.rejected = 0;
  Instant deadline = never;  // Set when the actor first has to wait.
  for (bool in_time = true;;) {
    if (actor.must_stop()) [[unlikely]]
      stop(actor);
    if (const auto pattern = select(actor, {patterns, count})) {
      if (deadline != never) cancel_timer(actor);
      if (Message* const message = take_selected(actor, site, timeout != forever)) {
        if (message->type->destroy != nullptr) process.return_to(Code::selection);
        return {message->value, *pattern};
      }
      deadline = never;  // The receive starts over, with all its time.
      in_time = true;
    } else if (in_time) {
      if (deadline == never && timeout != forever) deadline = deadline_after(actor, timeout);
      in_time = block(actor, Wait::Kind::mail, site, deadline);
    } else {
      cancel_timer(actor);
      return {nullptr, 0};
    }
  }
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
  block(actor, Wait::Kind::sleep, site, deadline_after(actor, duration));
  cancel_timer(actor);
}

}  // namespace recant::detail

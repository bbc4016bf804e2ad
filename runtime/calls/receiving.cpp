// `receive` and `sleep_for`.
#include "calls/receiving.hpp"

#include "actor/posting.hpp"

namespace recant::runtime {

[[gnu::noinline]] bool guard_accepts(Actor& actor, const detail::Pattern& pattern, const Message& message) {
  if (is_claim(message)) return true;
  try {
    const ActorCode guard(actor, Code::selection);
    return pattern.guard(pattern.clause, message.value);
  } catch (...) {
    cancel_timer(actor);
    throw;
  }
}

[[gnu::noinline]] std::nullptr_t finish_claim(Actor& actor, Message& claim) {
  answer_claim(*actor.node, claim);
  if (actor.is_final()) actor.in_hand.reset(&claim);
  actor.recovery_if_any->look_again();
  return nullptr;
}

}  // namespace recant::runtime

namespace recant::detail {

using namespace runtime;

Taken take(Site site, const Pattern* patterns, std::size_t count, Duration timeout) {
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

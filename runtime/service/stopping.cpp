// `stop`. The order is a message, so the actor that takes it depends on its sender's checkpoints.
#include <algorithm>
#include <chrono>

#include "actor/posting.hpp"
#include "service/lanes.hpp"
#include "service/messages.hpp"
#include "service/service.hpp"

namespace recant::runtime {
namespace {

/// At a wait an actor's state is whole. At a hook it may be half changed, so that is the second choice.
constexpr Instant grace = std::chrono::milliseconds(5);

const protocol::Mailbox::Lane* lane_of_stops(const Actor& actor) {
  const protocol::Mailbox::Lane* const lane = actor.mailbox.lane_of(&detail::type_of<StopOrder>());
  return lane != nullptr && !lane->arrivals.empty() ? lane : nullptr;
}

/// To take it, the actor would have to roll back its cause. So it waits for the commit.
bool stems_from_open_checkpoint(Actor& actor, const protocol::Message& order) {
  return !actor.is_final() && std::ranges::any_of(order.tags, [&](const protocol::Tag& tag) {
    return tag->id.owner == actor.pid.bits() && actor.recovery().open_checkpoint(tag->id.serial);
  });
}

bool owns_its_holder(Actor& actor) {
  const auto holder = actor.history.may_be_held ? actor.recovery().holder() : std::nullopt;
  return holder && holder->owner == actor.pid.bits();
}

bool is_grace_over(Actor& actor) {
  const protocol::Mailbox::Lane* const lane = lane_of_stops(actor);
  if (lane == nullptr) return true;
  const Instant now = actor.node->scheduler().now();
  const ActorCode own_memory(actor, Code::selection);
  auto& [number, since] = service_state(actor).stop_seen;
  if (std::exchange(number, lane->arrivals[0].number) != lane->arrivals[0].number) since = now;
  return now >= since + grace;
}

[[noreturn]] void unwind(Actor& actor) {
  cancel_timer(actor);
  actor.state.wait.asked = {};
  const ActorCode own_memory(actor);  // A rollback may find the exception in flight.
  stop(actor);
}

}  // namespace

bool heed_stop(Actor& actor, Site site, std::uint64_t before) {
  if (actor.is_unwinding()) return false;
  auto* const lane = const_cast<protocol::Mailbox::Lane*>(lane_of_stops(actor));
  if (lane == nullptr && actor.is_final()) actor.life.move_to(Life::alive);
  for (; lane != nullptr && lane->refused < lane->arrivals.size(); ++lane->refused) {
    const protocol::Mailbox::Place place{lane, lane->refused};
    if (place.arrival().number > before) break;
    if (stems_from_open_checkpoint(actor, place.message())) continue;
    if (!owns_its_holder(actor) && !is_admitted(actor, place)) continue;
    // Its own rollback would put the order back, and the actor would end although the order might be undone.
    if (!actor.is_final() && actor.recovery().open_checkpoint()) actor.recovery().roll_back_stopped();
    if (take_selected(actor, place, site, true) == nullptr) return true;
    unwind(actor);
  }
  return false;
}

void look_for_stop(Actor& actor, Site site, bool is_busy) {
  if (is_busy && (actor.is_unwinding() || !is_grace_over(actor))) return;
  do {
    look_again(actor);
  } while (heed_stop(actor, site, Services::whenever));
  actor.mailbox.mark_seen();
  if (actor.history.may_be_held) actor.recovery().wait_for_holder(site);
}

void send_stop(Actor* sender, Node& node, Pid target, Site site) {
  Owned<Message> order = message_of(StopOrder());
  order->kind = Envelope::Kind::stop;
  dispatch(node, sender, target, std::move(order), site);
}

}  // namespace recant::runtime

void recant::detail::stop(Site site, Pid target) {
  using namespace runtime;
  require_rewritten(site, "stop");
  Node* const node = current_node();
  if (node == nullptr) fail(site, "stop was called outside run()");
  if (!target) fail(site, "stop was given a null Pid");
  const ProcessCode process;
  send_stop(process.caller(), *node, target, site);
}
